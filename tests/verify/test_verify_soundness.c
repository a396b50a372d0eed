/* No false claim may be accepted. The solver certifies small random models, and then the claim is made false:
 * it is moved past a point that enumeration finds, or the model is changed so that some point beats it.
 *
 * A false claim makes some step fail, whatever is done to the others. So most mutations go to that step, and
 * one is kept if the checker then gets at least as far.
 *
 * MBQP_MUTATIONS=100000 runs the long form. */
#include "support/api.h"
#include "verify/files.h"

#include <math.h>
#include <string.h>

enum { N = 6, M = 4, MOST_WORDS = 4000, WORD_SIZE = 40, MUTATIONS_EACH = 200, CHANGES_EACH = 40 };

/* Minimise row 0, or maximise its negative. A row is Σ a[j][k]·xⱼxₖ over j ≥ k, where x₀ is 1. */
typedef struct {
    int m, a[M + 1][N + 1][N + 1], side[M + 1], indicator[M + 1];
    char relation[M + 1];
    int lower[N + 1], upper[N + 1], set_type; /* the set is x₃, x₄, x₅ */
    bool maximize, continuous[N + 1], semi[N + 1];
} Small;

typedef struct {
    int count;
    char word[MOST_WORDS][WORD_SIZE];
} Words;

typedef struct {
    char head[4096]; /* up to the solution, which is left out: only the proof is to decide */
    double claim;    /* as for a minimum; INFINITY for `infeasible` */
    Words steps;
} Certificate;

static int activity(const Small *model, int i, const int *x)
{
    int sum = 0;
    for (int j = 1; j <= N; j++)
        for (int k = 0; k <= j; k++) sum += model->a[i][j][k] * x[j] * x[k];
    return sum;
}

static bool is_feasible(const Small *model, const int *x)
{
    for (int i = 1; i <= model->m; i++) {
        int excess = activity(model, i, x) - model->side[i];
        if (model->indicator[i] && x[model->indicator[i]] == 0) continue;
        if ((excess > 0 && model->relation[i] != '>') || (excess < 0 && model->relation[i] != '<'))
            return false;
    }
    if (model->set_type == 1) return !!x[3] + !!x[4] + !!x[5] <= 1;
    return model->set_type == 0 || !x[3] || !x[5];
}

/* The least objective over the points with whole coordinates. The optimum is no higher. */
static double enumerate(const Small *model, int *x, int j)
{
    if (j > N) return is_feasible(model, x) ? (double)activity(model, 0, x) : INFINITY;
    x[j] = 0;
    double least = model->semi[j] ? enumerate(model, x, j + 1) : INFINITY;
    for (x[j] = model->lower[j]; x[j] <= model->upper[j]; x[j]++)
        least = fmin(least, enumerate(model, x, j + 1));
    return least;
}

static double least_objective(const Small *model)
{
    return enumerate(model, (int[N + 1]){1}, 1);
}

/* Two in five are binary, and half of those max-cut. x₁ and x₂ are always binary. */
static Small draw_model(Random *random)
{
    int kind = random_below(random, 5), x[N + 1] = {1};
    Small model = {.m = kind == 0 ? 0 : random_between(random, 1, M), .maximize = random_chance(random, 0.3)};
    bool linear = kind > 0 && random_chance(random, 0.4);
    for (int j = 1; j <= N; j++) {
        bool binary = kind < 2 || j <= 2;
        model.semi[j] = kind == 4 && j == N;
        model.continuous[j] = kind >= 3 && j > N - 2;
        model.lower[j] = binary ? 0 : model.semi[j] ? 2 : random_between(random, -2, 0);
        model.upper[j] = model.lower[j] + (binary ? 1 : random_between(random, 2, 3));
        x[j] = random_between(random, model.lower[j], model.upper[j]);
        for (int k = 0; k <= j && kind > 0; k++)
            model.a[0][j][k] = k && linear ? 0 : random_between(random, -9, 9);
        for (int k = 1; k < j && kind == 0; k++) {
            int weight = random_between(random, -2, 5);
            model.a[0][j][k] = 2 * weight, model.a[0][j][0] -= weight, model.a[0][k][0] -= weight;
        }
    }
    for (int i = 1; i <= model.m; i++) {
        for (int j = 1; j <= N; j++) model.a[i][j][0] = random_between(random, -4, 6);
        if (kind == 4 && random_chance(random, 0.4))
            model.indicator[i] = random_between(random, 1, 2);
        else if (kind >= 2 && random_chance(random, 0.2))
            model.a[i][random_between(random, 4, N)][random_between(random, 1, 4)] =
                random_between(random, -3, 3);
        model.relation[i] = "<<>>="[random_below(random, 5)];
        model.side[i] =
            activity(&model, i, x) + (random_chance(random, 0.3) ? random_between(random, -3, 3) : 0);
    }
    model.set_type = kind == 4 ? random_below(random, 3) : 0;
    return model;
}

static void write_row(FILE *file, const Small *model, int i)
{
    int sign = i == 0 && model->maximize ? -1 : 1, products = 0;
    for (int j = 1; j <= N; j++) fprintf(file, " %+d v%d", sign * model->a[i][j][0], j);
    for (int j = 1; j <= N; j++)
        for (int k = 1; k <= j; k++)
            if (model->a[i][j][k])
                fprintf(file, "%s %+d v%d * v%d", products++ ? "" : " + [",
                        sign * (i ? 1 : 2) * model->a[i][j][k], j, k);
    if (products) fputs(i ? " ]" : " ] / 2", file);
}

static void write_model(const char *path, const Small *model)
{
    remove(path);
    FILE *file = fopen(path, "w");
    fputs(model->maximize ? "Maximize\n" : "Minimize\n", file);
    write_row(file, model, 0);
    fputs("\nSubject To", file);
    for (int i = 1; i <= model->m; i++) {
        fprintf(file, model->indicator[i] ? "\n r%d: v%d = 1 ->" : "\n r%d:", i, model->indicator[i]);
        write_row(file, model, i);
        fprintf(file, " %c %d", model->relation[i], model->side[i]);
    }
    for (int j = 1; j <= N; j++) {
        fprintf(file, "\nBounds\n %d <= v%d <= %d", model->lower[j], j, model->upper[j]);
        if (!model->continuous[j]) fprintf(file, "\nGeneral\n v%d", j);
        if (model->semi[j]) fprintf(file, "\nSemi-continuous\n v%d", j);
    }
    if (model->set_type) fprintf(file, "\nSOS\n s: S%d:: v3:1 v4:2 v5:3", model->set_type);
    fputs("\nEnd\n", file);
    fclose(file);
}

/* Puts the words of a text in the place of `removed` words from `at` on. False if there is no room. */
static bool splice(Words *words, int at, int removed, const char *text)
{
    memmove(words->word[at], words->word[at + removed], (size_t)(words->count - at - removed) * WORD_SIZE);
    words->count -= removed;
    char word[WORD_SIZE];
    for (int length; sscanf(text, "%39s%n", word, &length) == 1; text += length, at++) {
        if (words->count == MOST_WORDS - 1) return false;
        memmove(words->word[at + 1], words->word[at], (size_t)(words->count++ - at) * WORD_SIZE);
        memcpy(words->word[at], word, WORD_SIZE);
    }
    return true;
}

/* False if the solver proves no bound, or at too great a length. */
static bool certify(const Files *files, const Small *small, Certificate *certificate)
{
    mbqp_solver *solver = solver_with("format=lp work-limit=2 proof=%s", files->proof);
    mbqp_model *model = NULL;
    assert_ok(mbqp_model_read(solver, files->model, &model, NULL));
    assert_ok(mbqp_solve(solver, model, NULL));
    mbqp_model_free(model);
    mbqp_solver_free(solver);
    static char text[8 * MOST_WORDS];
    FILE *file = fopen(files->proof, "r");
    size_t length = fread(text, 1, sizeof text - 1, file);
    fclose(file);
    text[length] = '\0';
    for (char *c = text; (c = strchr(c, '#')) != NULL;) memset(c, ' ', strcspn(c, "\n"));
    char *claim = strstr(text, "\nclaim"), *solution = strstr(text, "\nsolution");
    Words *steps = &certificate->steps;
    steps->count = 0;
    if (length == sizeof text - 1 || !splice(steps, 0, 0, claim) || !strcmp(steps->word[1], "none"))
        return false;
    snprintf(certificate->head, sizeof certificate->head, "%.*s", (int)((solution ? solution : claim) - text),
             text);
    double number = strtod(steps->word[1], NULL);
    certificate->claim = !strcmp(steps->word[1], "infeasible") ? INFINITY
                         : small->maximize                     ? -number
                                                               : number;
    steps->count--;
    return splice(steps, 0, 2, "");
}

static Verification check(const Files *files, const Small *model, const Certificate *certificate,
                          const Words *steps, double claim)
{
    remove(files->proof);
    FILE *file = fopen(files->proof, "w");
    fprintf(file, isinf(claim) ? "%s\nclaim infeasible\n" : "%s\nclaim %.15g\n", certificate->head,
            model->maximize ? -claim : claim);
    for (int w = 0; w < steps->count; w++)
        fprintf(file, "%s%c", steps->word[w], *steps->word[w] == ';' ? '\n' : ' ');
    fputs("\nend\n", file);
    fclose(file);
    Verification result;
    verify_files(files->model, files->proof, &result);
    return result;
}

/* The index of the first word of a step, counting from 0. */
static int start_of(const Words *words, long long step)
{
    int w = 0;
    for (; w < words->count && step > 0; w++) step -= *words->word[w] == ';';
    return w;
}

/* Negative, huge and tiny weights; swapped branches and sides; changed bounds and indices. */
static void mutate_word(char word[WORD_SIZE], Random *random)
{
    static const double factors[] = {-1, -1e9, 0, 1e-300, 1e-9, 0.5, 1.001, 2, 1e9, 1e300};
    char *colon = strchr(word, ':'), *end, rest[WORD_SIZE];
    double number = strtod(word, &end);
    const char *sides = "luLU", *side = strchr(sides, *word);
    if (end > word) {
        snprintf(word, WORD_SIZE, "%.17g", number * factors[random_below(random, 10)]);
    } else if (word[1] < '0' || word[1] > '9') {
        return;
    } else if (side && random_chance(random, 0.4)) {
        *word = sides[(side - sides) ^ 1];
    } else if (colon && random_chance(random, 0.7)) {
        snprintf(colon + 1, 26, "%.17g", strtod(colon + 1, NULL) + random_between(random, -4, 4) / 2.0);
    } else {
        snprintf(rest, sizeof rest, "%s", colon ? colon : "");
        snprintf(word + 1, WORD_SIZE - 1, "%d%.30s", random_between(random, *word != 'c', N), rest);
    }
}

/* Terms and steps that would help, if the checker let them pass. A digit 7 stands for any index. */
static void insert_cheat(Words *words, int at, Random *random)
{
    static const char *const terms[] = {"-1e6 l7",
                                        "-1e6 u7",
                                        "-1e6 L7",
                                        "-1e6 U7",
                                        "1e6 l7:7",
                                        "1e6 u7:-7",
                                        "1e6 b7",
                                        "-1e6 b7",
                                        "1e6 x7",
                                        "-1e6 x7 l7",
                                        "1e6 c7",
                                        "1e6 split ( 0.5 )",
                                        "1e6 split ( 1 x7 )",
                                        "-1e6 square ( 1 )"};
    static const char *const steps[] = {"tighten gives l7:7 ;",
                                        "tighten 0 c0 gives u7:0 ;",
                                        "symmetry x7 ;",
                                        "symmetry x1 ; symmetry x2 ; symmetry x3 ; symmetry x4 ;",
                                        "close ;",
                                        "branch u7:0.5 ; close ;",
                                        "branch l7:99 ; close ;",
                                        "split c99 ( 0.5 ) ; close 1 c99 ; tighten 1 c99 gives l1:9 ;",
                                        "lemma c7 ( 0 ) ; close 1 c7 ;",
                                        "drop c7 ;",
                                        "derive c7 -1 c0 ;"};
    bool is_term = at < words->count && random_chance(random, 0.6);
    char text[80], digit = (char)('0' + random_between(random, 1, N));
    snprintf(text, sizeof text, "%s",
             is_term ? terms[random_below(random, sizeof terms / sizeof *terms)]
                     : steps[random_below(random, sizeof steps / sizeof *steps)]);
    for (char *c = text; (c = strchr(c, '7')) != NULL;) *c = digit;
    splice(words, at + is_term, 0, text);
}

static void mutate(Words *words, long long failed_step, Random *random)
{
    long long step = random_chance(random, 0.7) ? failed_step : random_below(random, (int)failed_step + 1);
    int first = start_of(words, step), end = start_of(words, step + 1), kind = random_below(random, 10);
    if (kind < 3 || first == end)
        insert_cheat(words, first, random);
    else if (kind == 3) /* drops a leaf, or any other step */
        splice(words, first, end - first, "");
    else if (kind == 4 && !strcmp(words->word[first], "close")) /* claims that the objective is convex */
        splice(words, first, end - first,
               "close 1 c0 -9 b1 -9 b2 at x1 0.5 x2 0.5 x3 0.5 x4 0.5 x5 0.5 x6 0.5 ;");
    else
        mutate_word(words->word[random_between(random, first, end - 1)], random);
}

/* Returns how many were tried. */
static int try_mutations(const Files *files, const Small *model, const Certificate *certificate,
                         Random *random)
{
    static const double excesses[] = {1e-9, 0.5, 1, INFINITY};
    static Words kept, mutated;
    double least = least_objective(model), claim = 0;
    if (isinf(least)) return 0;
    long long reached = 0;
    for (int count = 0; count < MUTATIONS_EACH; count++) {
        bool fresh = count % (MUTATIONS_EACH / 4) == 0;
        if (fresh) {
            kept = certificate->steps;
            claim = least + excesses[count / (MUTATIONS_EACH / 4)];
            reached = check(files, model, certificate, &kept, claim).steps;
        }
        mutated = kept;
        mutate(&mutated, reached - 1, random);
        Verification result = check(files, model, certificate, &mutated, claim);
        ck_assert_msg(result.status != VERIFY_HOLDS, "a false claim holds: see %s", files->folder);
        if (result.steps < reached || (result.steps == reached && !strstr(result.error, "the sum does not")))
            continue;
        kept = mutated;
        reached = result.steps;
    }
    return MUTATIONS_EACH;
}

/* Returns how many of the changed models have a point that beats the claim. */
static int try_better_models(const Files *files, const Small *model, const Certificate *certificate,
                             Random *random)
{
    int better = 0;
    for (int count = 0; count < CHANGES_EACH; count++) {
        Small changed = *model;
        int kind = random_below(random, 4), j = random_between(random, 1, N),
            change = random_between(random, -3, 3);
        if (kind == 0) changed.a[0][j][random_below(random, j + 1)] += change;
        if (kind == 1) changed.side[random_between(random, 1, M)] += change;
        if (kind == 2) changed.lower[j]--;
        if (kind == 3) changed.upper[j]++;
        if (!(least_objective(&changed) < certificate->claim - 1e-9)) continue;
        write_model(files->model, &changed);
        Verification result = check(files, &changed, certificate, &certificate->steps, certificate->claim);
        ck_assert_msg(result.status != VERIFY_HOLDS, "a beaten claim holds: see %s", files->folder);
        better++;
    }
    return better;
}

START_TEST(no_false_claim_is_accepted)
{
    const char *setting = getenv("MBQP_MUTATIONS");
    long wanted = setting ? strtol(setting, NULL, 10) : 10000, mutations = 0, better = 0, certified = 0,
         drawn = 0;
    static Certificate certificate;
    Files files = files_open();
    for (; mutations < wanted; drawn++) {
        ck_assert_int_le(drawn, 20 + 2 * certified);
        Random random = {hash_bits((uint64_t)drawn)};
        Small model = draw_model(&random);
        write_model(files.model, &model);
        if (!certify(&files, &model, &certificate)) continue;
        Verification result;
        ck_assert_msg(verify_files(files.model, files.proof, &result) == VERIFY_HOLDS, "%s", result.error);
        certified++;
        mutations += try_mutations(&files, &model, &certificate, &random);
        better += try_better_models(&files, &model, &certificate, &random);
    }
    files_close(&files);
    printf(
        "%ld certificates of %ld models: rejected %ld mutations with a false claim, and %ld better models\n",
        certified, drawn, mutations, better);
    ck_assert_int_gt(better, certified);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, no_false_claim_is_accepted);
}
