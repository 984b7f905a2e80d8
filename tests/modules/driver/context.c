// SPDX-License-Identifier: GPL-2.0-only
/* Runs a function in a hard interrupt or in an NMI, and waits for it. */
#include <linux/hardirq.h>
#include <linux/irq_work.h>
#include <linux/percpu.h>

#include "driver.h"

struct errand {
	void (*function)(void *argument);
	void *argument;
	bool in_context;
	struct irq_work work;
};

#ifdef CONFIG_X86_LOCAL_APIC
#include <asm/apic.h>
#include <asm/nmi.h>

static DEFINE_PER_CPU(struct errand *, pending);

static int handle_nmi(unsigned int type, struct pt_regs *registers)
{
	struct errand *errand = this_cpu_read(pending);

	if (!errand)
		return NMI_DONE;
	errand->function(errand->argument);
	errand->in_context = in_nmi();
	this_cpu_write(pending, NULL);
	return NMI_HANDLED;
}

static void run_in_nmi(struct errand *errand)
{
	int cpu = get_cpu();

	this_cpu_write(pending, errand);
	apic->send_IPI_mask(cpumask_of(cpu), NMI_VECTOR);
	while (this_cpu_read(pending))
		cpu_relax();
	put_cpu();
}

static void handle_irq_work(struct irq_work *work)
{
	struct errand *errand = container_of(work, struct errand, work);

	errand->function(errand->argument);
	errand->in_context = in_hardirq();
}

static void run_in_hardirq(struct errand *errand)
{
	errand->work = IRQ_WORK_INIT_HARD(handle_irq_work);
	irq_work_queue(&errand->work);
	irq_work_sync(&errand->work);
}

int driver_context_init(void)
{
	return register_nmi_handler(NMI_LOCAL, handle_nmi, 0, KBUILD_MODNAME);
}

void driver_context_exit(void)
{
	unregister_nmi_handler(NMI_LOCAL, KBUILD_MODNAME);
}

#else /* !CONFIG_X86_LOCAL_APIC */

static void run_in_nmi(struct errand *errand)
{
}

static void run_in_hardirq(struct errand *errand)
{
}

int driver_context_init(void)
{
	return 0;
}

void driver_context_exit(void)
{
}

#endif /* CONFIG_X86_LOCAL_APIC */

bool driver_run_in(enum driver_context context, void (*function)(void *), void *argument)
{
	struct errand errand = { .function = function, .argument = argument };

	if (context == DRIVER_TASK) {
		function(argument);
		return true;
	}
	if (context == DRIVER_NMI)
		run_in_nmi(&errand);
	else
		run_in_hardirq(&errand);
	return errand.in_context;
}
