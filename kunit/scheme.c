// SPDX-License-Identifier: GPL-2.0-only
/* Every construction against a sorted array, on seeded keys of every kind. */
#include "model.h"

#define VALUE_KINDS (DPHASH_VALUE_HEX + 1)

static const struct dphash_type key_types[] = {
	{ .key = DPHASH_KEY_U16, .key_size = 2 },
	{ .key = DPHASH_KEY_U32, .key_size = 4 },
	{ .key = DPHASH_KEY_U64, .key_size = 8 },
	{ .key = DPHASH_KEY_HEX, .key_size = 5 },
	{ .key = DPHASH_KEY_HEX, .key_size = 12 },
	{ .key = DPHASH_KEY_HEX, .key_size = 32 },
	{ .key = DPHASH_KEY_STRING },
};

static void describe(const struct dphash_options *options, char *name)
{
	static const char *const families[] = { "", " oms", " oma", " gf2" };

	snprintf(name, KUNIT_PARAM_DESC_SIZE, "%s%s%s%s", dphash_scheme_ops(options->scheme)->name,
		 families[options->family],
		 options->flags & DPHASH_OPTION_SEARCH ? " search" : "",
		 options->flags & DPHASH_OPTION_SECRET ? " secret" : "");
}

/* These make lists of initializers. checkpatch-ignore: COMPLEX_MACRO,MACRO_ARG_REUSE */
#define WITH_AND_WITHOUT(flag, name, of)				\
	{ .scheme = DPHASH_SCHEME_##name, .family = DPHASH_FAMILY_##of },	\
	{ .scheme = DPHASH_SCHEME_##name, .family = DPHASH_FAMILY_##of,	\
	  .flags = DPHASH_OPTION_##flag }
#define EACH_FAMILY(name)			\
	WITH_AND_WITHOUT(SEARCH, name, OMS),	\
	WITH_AND_WITHOUT(SEARCH, name, OMA),	\
	WITH_AND_WITHOUT(SEARCH, name, GF2)

static const struct dphash_options constructions[] = {
	WITH_AND_WITHOUT(SEARCH, AUTO, DEFAULT),
	EACH_FAMILY(AUTO),
	EACH_FAMILY(DISPLACE),
	EACH_FAMILY(DOUBLE_DISPLACE),
	EACH_FAMILY(FKS),
	EACH_FAMILY(QUADRATIC),
	WITH_AND_WITHOUT(SECRET, KEYED, DEFAULT),
	WITH_AND_WITHOUT(SECRET, KEYED_SINGLE, DEFAULT),
};

KUNIT_ARRAY_PARAM(construction, constructions, describe);

static struct dphash_test_model *new_model(struct kunit *test)
{
	const struct dphash_options *options = test->param_value;
	struct dphash_test_model *model = dphash_test_model(test, options->scheme, 0);

	model->options = *options;
	model->seed = options->scheme << 16 | options->family << 8 | options->flags;
	if (options->flags & DPHASH_OPTION_SECRET)
		memset(model->options.secret, 's', DPHASH_SECRET_SIZE);
	return model;
}

static u32 pick(struct dphash_test_model *model, u32 choices)
{
	return dphash_mulhi(dphash_test_random(&model->seed), choices);
}

static void pick_rows(struct dphash_test_model *model)
{
	model->type = key_types[pick(model, ARRAY_SIZE(key_types))];
	model->type.value = pick(model, VALUE_KINDS);
	model->shape = pick(model, DPHASH_TEST_SHAPES);
}

static void check(struct kunit *test, struct dphash_test_model *model, u32 count, bool shuffle)
{
	const struct dphash_options *options = &model->options;

	model->count = count;
	model->strangers = count + 8;
	/* At this load one seed in about e^4 is perfect. */
	if (options->scheme == DPHASH_SCHEME_KEYED_SINGLE)
		model->options.load = DPHASH_FULL_LOAD / (1 + count / 8);

	dphash_test_model_build(test, model);
	dphash_test_model_check(test, model);
	if (shuffle)
		dphash_test_model_check_shuffled(test, model);
	if (options->flags & DPHASH_OPTION_SEARCH && options->scheme != DPHASH_SCHEME_AUTO &&
	    count > 1)
		KUNIT_ASSERT_TRUE_MSG(test, model->table->info.traits & DPHASH_TRAIT_SEARCHED,
				      "%s", model->name);
	dphash_test_model_clear(model);
}

static void scheme_takes_every_small_size(struct kunit *test)
{
	struct dphash_test_model *model = new_model(test);

	for (u32 count = 0; count <= dphash_test_scale(300, 5); count++) {
		pick_rows(model);
		check(test, model, count, count < 32 || !pick(model, 8));
	}
}

static u32 largest_power(const struct dphash_options *options)
{
	if (IS_ENABLED(CONFIG_KASAN))
		return 32;
	if (options->scheme == DPHASH_SCHEME_KEYED_SINGLE)
		return 512;
	if (options->scheme == DPHASH_SCHEME_QUADRATIC)
		return 1024;
	return options->flags & DPHASH_OPTION_SEARCH ? 2048 : 8192;
}

static void scheme_takes_sizes_around_powers_of_two(struct kunit *test)
{
	struct dphash_test_model *model = new_model(test);

	for (u32 power = dphash_test_scale(512, 32); power <= largest_power(&model->options);
	     power *= 2) {
		for (u32 count = power - 1; count <= power + 1; count++) {
			pick_rows(model);
			check(test, model, count, count == power);
		}
	}
}

/* Each type of key meets each shape, and each type of value. */
static void scheme_takes_every_type_and_shape(struct kunit *test)
{
	struct dphash_test_model *model = new_model(test);

	for (size_t key = 0; key < ARRAY_SIZE(key_types); key++) {
		for (u32 turn = 0; turn < dphash_test_scale(DPHASH_TEST_SHAPES, 1); turn++) {
			model->type = key_types[key];
			model->type.value = (key + turn) % VALUE_KINDS;
			model->shape = (key + turn) % DPHASH_TEST_SHAPES;
			check(test, model, 8 + pick(model, dphash_test_scale(40, 4)), true);
		}
	}
}

static struct kunit_case scheme_cases[] = {
	KUNIT_CASE_PARAM(scheme_takes_every_small_size, construction_gen_params),
	KUNIT_CASE_PARAM(scheme_takes_sizes_around_powers_of_two, construction_gen_params),
	KUNIT_CASE_PARAM(scheme_takes_every_type_and_shape, construction_gen_params),
	{}
};

static struct kunit_suite scheme_suite = {
	.name = "dphash-scheme",
	.test_cases = scheme_cases,
};

kunit_test_suite(scheme_suite);
