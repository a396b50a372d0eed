/* The rules of each format, one a line. A model is compared as a formula, which this file spells out. */
#include "io/files.h"

typedef struct {
    char text[1024];
} Formula;

static void append(Formula *formula, const char *format, ...) PRINTF_LIKE(2);
static void append(Formula *formula, const char *format, ...)
{
    size_t used = strlen(formula->text);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(formula->text + used, sizeof formula->text - used, format, arguments);
    va_end(arguments);
}

static void append_term(Formula *formula, const Model *model, double value, int j, int k)
{
    NameBuffer buffer;
    if (value == 0) return;
    append(formula, " %+g", value);
    if (j >= 0) append(formula, "%s", model_variable_name(model, j, &buffer));
    if (k >= 0) append(formula, "*%s", model_variable_name(model, k, &buffer));
}

static void append_row(Formula *formula, const Model *model, int i)
{
    NameBuffer buffer;
    AnyRow row = model_any_row(model, i);
    append(formula, "; %s", model_row_name(model, i, &buffer));
    if (row.indicator)
        append(formula, " if %s=%d", model_variable_name(model, row.indicator->variable, &buffer),
               row.indicator->value);
    for (int k = 0; k < row.length; k++) append_term(formula, model, row.value[k], row.index[k], -1);
    for (int t = 0; t < row.product_count; t++)
        append_term(formula, model, row.products[t].value, row.products[t].row, row.products[t].column);
    append(formula, " [%g,%g]", row.sides.lower + 0.0, row.sides.upper + 0.0);
}

static void append_variables_and_sets(Formula *formula, const Model *model)
{
    NameBuffer buffer;
    for (int j = 0; j < model->n; j++) {
        SemiRange bounds = model_given_bounds(model, j);
        if (is_integer(model, j) || bounds.is_semi || bounds.lower != 0 || bounds.upper != INFINITY)
            append(formula, is_integer(model, j) ? "; %s %s{%g,%g}" : "; %s %s[%g,%g]",
                   model_variable_name(model, j, &buffer), bounds.is_semi ? "0|" : "", bounds.lower + 0.0,
                   bounds.upper);
    }
    for (int s = 0; s < model->logic.set_count; s++) {
        OrderedSet set = model->logic.sets[s];
        append(formula, "; %s S%d", model_set_name(model, s, &buffer), set.type);
        for (int k = set.start; k < set.start + set.size; k++)
            append(formula, " %s", model_variable_name(model, model->logic.members[k].variable, &buffer));
    }
}

/* "max +1x -2x*y +3; row +1x [1,2]; x {0,1}; y [0,5]". Braces mean an integer. A continuous variable in
 * [0, ∞) is not listed. */
static Formula formula_of(const Model *model)
{
    Formula formula = {""};
    append(&formula, "%s", model->maximize ? "max" : "min");
    for (int j = 0; j < model->n; j++)
        append_term(&formula, model, model_user_value(model, model->c[j]), j, -1);
    for (int j = 0; j < model->n; j++)
        for (int k = j; k < model->n; k++) {
            double value = j == k ? model->H_diagonal[j] : 2 * sparse_entry(&model->H, j, k);
            append_term(&formula, model, model_user_value(model, value), j, k);
        }
    append_term(&formula, model, model_user_value(model, model->c0), -1, -1);
    for (int place = 0; place < model_given_row_count(model); place++)
        append_row(&formula, model, model_row_given_at(model, place));
    append_variables_and_sets(&formula, model);
    return formula;
}

typedef struct {
    Format format;
    const char *file;
    const char *outcome; /* the formula, or a part of the message */
    const char *warning; /* a part of it, or NULL for none */
} Rule;

#define LP FORMAT_LP
#define MPS FORMAT_MPS
#define NL FORMAT_NL
#define XY "NAME\nROWS\n N obj\nCOLUMNS\n x obj 0\n y obj 0\n"
#define INTEGER "NAME\nROWS\n N obj\nCOLUMNS\n m 'MARKER' 'INTORG'\n x obj 0\n m 'MARKER' 'INTEND'\n"
#define RANGED(type, range) "ROWS\n " type " r\nCOLUMNS\n x r 1\nRHS\n r 5\nRANGES\n r " range "\nENDATA"
#define ROW "ROWS\n L r\nCOLUMNS\n x r 1\n y r 0\nBOUNDS\n BV b y\n"
#define QPLIB_END "0\n0\n0\n0\n0\n0\n"
#define NL_XY "g3 1 1 0\n2 0 1 0 0\n0 1\n0 0\n0 2 0\n0 0 0 1\n0 0 0 0 0\n0 0\n0 0\n0 0 0 0 0\nb\n2 0\n2 0\n"

/* clang-format off */
static const Rule accepted[] = {
    {LP, "MAXIMISE 2x-3 y+ -1x+4 SUBJECT\nTO x+y=<2 END", "max +1x -3y +4; r1 +1x +1y [-inf,2]", NULL},
    {LP, "min 2 * x + 3 x * y + x ^ 2 - [ x*y ] / 2.0 end", "min +2x +1x*x +2.5x*y", NULL},
    {LP, "min\n\\ nothing\nSubject to:\n1st-row: 1 <= x + 1 <= 3\n 2 >= x\nend", "min; 1st-row +1x [0,2]; r2 +1x [-inf,2]", NULL},
    {LP, "min x st\n x <= 1e30\n c: 0 >= 1\n r1: >= -2\nend", "min +1x; r1_2 +1x [-inf,inf]; c [1,inf]; r1 [-2,inf]", NULL},
    {LP, "min x st\n c: x > 1\n c: x < 2\nend", "min +1x; c +1x [1,inf]; r2 +1x [-inf,2]", "used twice"},
    {LP, "min 2e1e + 3 e1 + x[-1,a+b] + y(1_2)/z end", "min +20e +3e1 +1x[-1,a+b] +1y(1_2)/z", NULL},
    {LP, "min a+b+c+d bounds -inf<=a<=3 b FREE 2>=c>=-1 d=4 end", "min +1a +1b +1c +1d; a [-inf,3]; b [-inf,inf]; c [-1,2]; d [4,4]", NULL},
    {LP, "min x+y+z bounds x=1 z<=1 bin x y gen z semi bounds y<=7 end", "min +1x +1y +1z; x {1,1}; y {0,1}; z {0,1}", NULL},
    {LP, "min\n o: bin + 2 end\nst\n bin + end <= 1\nbounds\n bin <= 1\nbin\n bin\n end\nend", "min +1bin +2end; r1 +1bin +1end [-inf,1]; bin {0,1}; end {0,1}", NULL},
    {LP, "max 2t st q: x - 4t + [ x^2 ] = 8 bounds t free end", "max +0.5x +0.5x*x -4", NULL},
    {LP, "min x bounds x <= -1 end", "min +1x; x [0,-1]", "negative upper bound"},
    {LP, "min x bin X end", "min +1x; X {0,1}", "'X' is neither"},
    {LP, "min x/2 end", "min +1x/2", "not as a division"},
    {LP, "min a(1,2) + b;c + d! + (0,1) + t(A–B) + größe st d! = 1 end", "min +1a(1,2) +1b;c +1d! +1(0,1) +1t(A–B) +1größe; r1 +1d! [1,1]", NULL},
    {LP, "min x + y + x–y bin x–y end", "min +1x +1y +1x–y; x–y {0,1}", NULL},
    {LP, "min x + area_m² end", "min +1x +1area_m²", "'area_m²' is read as a name"},
    {LP, "min x + y;\nend", "min +1x +1y;", "file:1: 'y;' is read as a name"},
    {LP, "min cut(a + b(1) end", "min +1cut(a +1b(1)", "lone parenthesis"},
    {LP, "min x bounds x = 1\n x <= 2 end", "min +1x; x [1,2]", "file:2: this bound undoes an earlier one"},
    {LP, "min gr\xFCn end", "min +1grün", "Windows-1252"},
    {LP, "min + x + y + 2 x + 1.5 y - 1e1 x\n- y + [ + 2 x * y - 4 y * y + 6 y * x ]/2 + 1 + x end", "min -6x +1.5y +4x*y -2y*y +1", NULL},
    {LP, "min x + y bounds -2.5 <= x <= 7.5 y free gen x y end", "min +1x +1y; x {-2,7}; y {-inf,inf}", NULL},
    {LP, "min t st q: t - [ x^2 ] >= 0 end", "min +1t; q +1t -1x*x [0,inf]", NULL},
    {LP, "min t st q: t - [ x^2 ] <= 0 bounds t free end", "min +1t; q +1t -1x*x [-inf,0]; t [-inf,inf]", NULL},
    {LP, "min t st q: t - [ x * t ] >= 0 t <= 5 bounds t free end", "min +1t; q +1t -1t*x [0,inf]; r2 +1t [-inf,5]; t [-inf,inf]", NULL},
    {LP, "min t st q: t - [ x^2 ] >= 0 bounds t free sos S1:: t:1 x:2 end", "min +1t; q +1t -1x*x [0,inf]; t [-inf,inf]; s1 S1 t x", NULL},
    {LP, "min x st q: [ x*y + 2 y*x ] >= 1 q~upper: [ x*y + 2 y*x ] <= 2 p: [ x*y - y*x ] = 0 end", "min +1x; q +3x*y [1,2]; p [0,0]", NULL},
    {LP, "min x st q: [ x^2 ] >= 1 q~upper: [ 2 x^2 ] <= 2 end", "min +1x; q +1x*x [1,inf]; q~upper +2x*x [-inf,2]", NULL},
    {LP, "min x st on: b = 1 -> x + 1 >= 2\n b=0->-x=<3\n b = 1\nbin b end", "min +1x; on if b=1 +1x [1,inf]; r2 if b=0 -1x [-inf,3]; r3 +1b [1,1]; b {0,1}", NULL},
    {LP, "min x st i: b = 1 -> x >= 1 i~upper: b = 0 -> x <= 2 bin b end", "min +1x; i if b=1 +1x [1,inf]; i~upper if b=0 +1x [-inf,2]; b {0,1}", NULL},
    {LP, "min x + y semi-continuous x y bounds x >= 2 1.5 <= y <= 4 gen y end", "min +1x +1y; x 0|[2,inf]; y 0|{2,4}", NULL},
    {LP, "min x + y + S1 sos\n a: S2 :: x : 3 y : -1.5\n S1:3\n S1:: S1:1\nend", "min +1x +1y +1S1; a S2 y x S1; s2 S1 S1", NULL},
    {MPS, INTEGER "BOUNDS\n LO b x 0\nENDATA", "min; x {0,inf}", NULL},
    {MPS, XY "BOUNDS\n SC b x 3\n LO b x 2\n LO b y 4\n SI b y\nENDATA", "min; x 0|[2,3]; y 0|{4,inf}", NULL},
    {MPS, XY "BOUNDS\n SC b x 0\nENDATA", "min; x 0|[0,0]", "some solvers take for infinity"},
    {MPS, XY "SOS\n S1 s1\n    s1 x 2\n    s1 y:1\n S2 s2\n s2 x 1\nENDATA", "min; s1 S1 y x; s2 S2 x", NULL},
    {MPS, XY "SOS\n S1 S1\n    x 1\n S1 y\n    y 1\nENDATA", "min; S1 S1 x; y S1 y", NULL},
    {MPS, XY "SOS\n S1 a\n    x 2\n    y 1\n S2 SOS b 7\n    b x:2\n    b y 3\nSETS\n S1\n    y\n    x\nENDATA", "min; a S1 y x; b S2 x y; s3 S1 y x", NULL},
    {MPS, ROW "QCMATRIX r\n x x 4\n x y 3\n y x 3\nENDATA", "min; r +1x +4x*x +6x*y [-inf,0]; y {0,1}", NULL},
    {MPS, ROW "QSECTION r\n x x 4\n y x 3\nENDATA", "min; r +1x +2x*x +3x*y [-inf,0]; y {0,1}", NULL},
    {MPS, ROW "INDICATORS\n IF r y 0\nENDATA", "min; r if y=0 +1x [-inf,0]; y {0,1}", NULL},
    {NL, NL_XY "S0 2 sosno\n0 -3\n1 -3\nS4 1 ref\n0 0.5\nO0 0\nn0\n", "min; s1 S2 x2 x1", NULL},
    {NL, NL_XY "S0 2 sosno\n0 2\n1 1\nO0 0\nn0\n", "min; s1 S1 x2; s2 S1 x1", NULL},
    {MPS, XY "QUADOBJ\n x x 4\n y x 3\nENDATA", "min +2x*x +3x*y", NULL},
    {MPS, XY "QSECTION obj\n x y 3\nENDATA", "min +3x*y", NULL},
    {MPS, XY "QMATRIX\n x x 4\n x y 3\n y x 3\nENDATA", "min +2x*x +3x*y", NULL},
    {MPS, XY "QMATRIX\n x y 3\nENDATA", "min +1.5x*y", "not symmetric"},
    {MPS, "objsense maximize\nrows\nn obj\nl RHS\ncolumns\nx\tobj\t1 $ remark\nrhs\nRHS obj 2 RHS 3\nendata", "max +1x -2; RHS [-inf,3]", NULL},
    {MPS, "OBJNAME\n b\nROWS\n N a\n N b\nCOLUMNS\n x a 1 b 2\nENDATA", "min +2x", "'a' is not the objective"},
    {MPS, RANGED("G", "-2"), "min; r +1x [5,7]", NULL},
    {MPS, RANGED("L", "2"), "min; r +1x [3,5]", NULL},
    {MPS, RANGED("E", "2"), "min; r +1x [5,7]", NULL},
    {MPS, RANGED("E", "-2"), "min; r +1x [3,5]", NULL},
    {MPS, XY "BOUNDS\n UP b x -2\nENDATA", "min; x [-inf,-2]", "file:8: 'x' has a negative upper bound"},
    {MPS, XY "BOUNDS\n UP x -2\n LO x -3\n UP y 4\n MI y\nENDATA", "min; x [-3,-2]; y [-inf,4]", NULL},
    {MPS, XY "BOUNDS\n LO b x 2\n PL b x\n LO b y -1e20\nENDATA", "min; x [2,inf]; y [-inf,inf]", NULL},
    {MPS, XY "BOUNDS\n BV x 1\n LI y 1\n UI y 1\nENDATA", "min; x {0,1}; y {1,1}", NULL},
    {MPS, XY "BOUNDS\n FX b x 0\n BV b x\n BV b y\n FX b y 1\nENDATA", "min; x {0,0}; y {1,1}", NULL},
    {MPS, XY "BOUNDS\n LO b x 2\n FR b x\nENDATA", "min; x [-inf,inf]", "'x' was in [2, inf]"},
    {MPS, XY "RHS\n r obj 5\n r obj 5\nRANGES\n r obj 1\nENDATA", "min -5", "a range on the objective"},
    {MPS, XY "BOUNDS\n UP b x 1\n UP other x 2\nENDATA", "min; x [0,1]", "'other' is left out"},
    {MPS, INTEGER "ENDATA\nsome prose", "min; x {0,1}", "after ENDATA"},
    {MPS, XY " m 'MARKER' 'INTORG'\n z obj 1\nENDATA", "min +1z; z {0,1}", "no INTEND"},
    {MPS, "*SENSE:Maximize\n" XY "ENDATA", "min", "does not set the sense"},
    {FORMAT_QPLIB, "n\nQBN\nMaximize\n2\n2\n1 1 4\n2 1 6\n1\n1\n2 5\n7\n1e19\n" QPLIB_END, "max +1x1 +5x2 +2x1*x1 +3x1*x2 +7; x1 {0,1}; x2 {0,1}", NULL},
    {FORMAT_QPLIB, "! c\nn\nLGB\nminimize\n\n2 vars\n0\n0\n0\n100\n-100\n0\n1e999\n0\n0\n1\n2 2\n0\n0\n0\n0\n1\n2 x1\n", "min; x1_2 [-inf,inf]; x1 {0,1}", NULL},
    {FORMAT_QPLIB, "n\nLCQ\nminimize\n2\n1\n0\n1\n1 1\n0\n1\n1 2 2 6\n1\n1 1 -1\n9\n0\n0\n0\n0\n-9\n0\n9\n0\n0\n0\n" QPLIB_END, "min +3x2*x2; x2 [-inf,inf]", NULL},
    {FORMAT_MAXCUT, "2 2 a remark\n1 2 3\n2 2 9\n", "max +3x1 +3x2 -6x1*x2; x1 {0,1}; x2 {0,1}", NULL},
    {FORMAT_MAXCUT, "2 2\n1.0 2.0\n2 1\n", "max +2x1 +2x2 -4x1*x2; x1 {0,1}; x2 {0,1}", "both orders"},
    {FORMAT_ORLIB, "1\n2 2\n1 1 5\n2 1 3", "max +5x1 +6x1*x2; x1 {0,1}; x2 {0,1}", "no line end"},
    {FORMAT_QBSOLV, "c\np qubo 0 2 1 1\n0 0 5\nc\n0 1 3\n", "min +5x1 +3x1*x2; x1 {0,1}; x2 {0,1}", NULL},
    {NL, NL_XY "O0 1\no5\no1\nv0\no0\nv1\nn1\nn2\n", "max -2x1 +2x2 +1x1*x1 -2x1*x2 +1x2*x2 +1", NULL},
    {NL, NL_XY "S0 1 priority\n0 3\nO0 0\no3\no2\no5\nv0\nn1\no16\nv1\no5\nn2\nn3\n", "min -0.125x1*x2", NULL},
    {NL, NL_XY "O0 0\no2\no1\nv0\nv0\no2\nv0\nv1\n", "min", NULL},
    {FORMAT_AUTO, "\\ by content\nmin x end", "min +1x", NULL},
    {FORMAT_AUTO, XY "ENDATA", "min", NULL},
    {FORMAT_AUTO, "p qubo 0 0 0 0\n", "min", NULL},
    {FORMAT_AUTO, "n\nLBN\nmaximize\n0\n0\n0\n3\n1e19\n" QPLIB_END, "max +3", NULL},
    {FORMAT_AUTO, NL_XY "O0 0\nv1\n", "min +1x2", NULL},
};

static const Rule malformed[] = {
    {LP, " \n", "file:1: the file is empty", NULL},
    {LP, "max: 3x;", "expected 'Minimize' or 'Maximize', found 'max:'", NULL},
    {LP, "min x\nst\n x >= 1\n", "file:3: the file is cut short: expected 'End'", NULL},
    {LP, "min x end\nbin x", "file:2: expected nothing after 'End'", NULL},
    {LP, "min x\nmax x end", "one objective", NULL},
    {LP, "min [ x^2 ]\nend", "file:1: the objective's bracket must be followed by '/ 2'", NULL},
    {LP, "min [ x^2 + x ]/2 end", "'*' or '^'", NULL},
    {LP, "min 2,5 x end", "decimal point", NULL},
    {LP, "min x + nan y end", "'nan' is not allowed", NULL},
    {LP, "min x + 1e999 x + x end", "1e999 is infinite", NULL},
    {LP, "min 3 –x end", "dash", NULL},
    {LP, "min x + y bin x, y end", "'x,' ends in ','", NULL},
    {LP, "min x + y;\nst x + y >= 1 end", "file:1: 'y;' ends in ';'", NULL},
    {LP, "min x + 3;\nend", "';' ends in ';'", NULL},
    {LP, "min x st\n 2 (x + y) <= 2 end", "file:2: '(x' leaves a parenthesis open", NULL},
    {LP, "min x(i-1) end", "'x(i' leaves a parenthesis open", NULL},
    {LP, "min - 5 x²\n + x end", "file:1: 'x²' would be a new variable; '²' is written ^2", NULL},
    {LP, "min x + y + 5 x·y end", "'·' is written *", NULL},
    {LP, "min x + 5×x end", "'×' is written *", NULL},
    {LP, "min x + y st y–2x <= 0 end", "'–' is written -", NULL},
    {LP, "min x st x + y!= 1 end", "no relation '!='", NULL},
    {LP, "min x\x95\\ + y\nend", "two-byte code page", NULL},
    {LP, "min x st\n x <= 2 y\n - x >= -3\nend", "file:2: expected the end of the row", NULL},
    {LP, "min x st 1 <= 2\n x <= 3 end", "may end here or go on", NULL},
    {LP, "min x st x <= y end", "variables belong on the left", NULL},
    {LP, "min x st 1 <= x >= 0 end", "two relations", NULL},
    {LP, "min x st x >= +inf end", "cannot be +infinity", NULL},
    {LP, "min x + gen\nbin\nx\ngen\nend", "may be the variable or a keyword", NULL},
    {LP, "min x st on: b = 1 -> x >= 1 end", "'b' switches row 'on', but is not binary", NULL},
    {LP, "min x st b = 2 -> x >= 1 bin b end", "0 or 1, not 2", NULL},
    {LP, "min x st b + c = 1 -> x >= 1 bin b c end", "before '->'", NULL},
    {LP, "min x sos x:1 end", "before any S1 or S2", NULL},
    {LP, "min x sos a: S3:: x:1 end", "expected 'S1::' or 'S2::', found 'S3'", NULL},
    {LP, "min x sos a: S1:: x y end", "'variable:weight'", NULL},
    {LP, "min x sos a: S1:: x:1 x:2 end", "'x' is in this set twice", NULL},
    {MPS, XY "SOS\n S1 a\n    z 1\nENDATA", "a column that COLUMNS lists, found 'z'", NULL},
    {MPS, ROW "INDICATORS\n IF r y 0\n IF r y 1\nENDATA", "file:10: row 'r' has two indicators", NULL},
    {MPS, XY "INDICATORS\n IF obj x 1\nENDATA", "a row of the type L, G or E", NULL},
    {MPS, XY, "file:6: the file is cut short: expected ENDATA", NULL},
    {MPS, XY " z cost 1\nENDATA", "file:7: expected a row that ROWS lists, found 'cost'", NULL},
    {MPS, XY " z obj NaN\nENDATA", "expected a number, found 'NaN'", NULL},
    {MPS, XY " z obj 1e30\nENDATA", "infinite", NULL},
    {MPS, XY "BOUND\nENDATA", "found 'BOUND'", NULL},
    {MPS, XY "BOUNDS\n UP b z 1\nENDATA", "a column that COLUMNS lists", NULL},
    {MPS, XY "BOUNDS\n UP b x\nENDATA", "expected a number", NULL},
    {MPS, XY "ENDATA\nQUADOBJ\n x y 1\nENDATA", "QUADOBJ comes after ENDATA", NULL},
    {MPS, XY "QUADOBJ\n x y 1\nQMATRIX\nENDATA", "a second quadratic section", NULL},
    {MPS, "ROWS\n L r\n G r\nENDATA", "listed twice", NULL},
    {MPS, "ROWS\n L r\nRHS\n r 1\n r 2\nENDATA", "two different values", NULL},
    {MPS, XY "RHS\n r obj 0\n r obj 7\nENDATA", "file:9: row 'obj' has two different values", NULL},
    {MPS, "OBJSENSE\n MAX\nOBJSENSE\n MIN\nENDATA", "file:4: OBJSENSE gives both", NULL},
    {MPS, "OBJNAME\n a\n b\nENDATA", "two different rows", NULL},
    {MPS, "OBJSENSE\n up\nENDATA", "MIN or MAX", NULL},
    {MPS, "ROWS\n L  A B\nCOLUMNS\n    X Y       A C                 1.\nENDATA", "file:4: expected a row that ROWS lists, found 'A C'", NULL},
    {FORMAT_QPLIB, "n\nQXN\n", "a type code", NULL},
    {FORMAT_QPLIB, "n\nQBN\nminimize\n2000000000\n", "from 0 to 50000000", NULL},
    {FORMAT_QPLIB, "n\nQBN\nminimize\n40000000\n", "far more than the file holds", NULL},
    {FORMAT_QPLIB, "n\nQBN\nminimize\n2\n400000000\n", "more than the file holds", NULL},
    {FORMAT_QPLIB, "n\nQBN\nminimize\n2\n1\n3 1 1.0\n", "file:6: an index must be from 1 to 2, not 3", NULL},
    {FORMAT_MAXCUT, "3 1\n0 1 1\n", "from 1 to 3, not 0", NULL},
    {FORMAT_MAXCUT, "3 1\n1 2 1\n2 3 1\n", "file:3: more than the 1 entries", NULL},
    {FORMAT_MAXCUT, "1 2 1\n1 1 1\n1 1 1\n", "two numbers", NULL},
    {FORMAT_ORLIB, "2 2\n1 2 1\n2 1 1\n", "file:3: this pair is listed in both orders", NULL},
    {FORMAT_QBSOLV, "2 1\n0 1 1\n", "p qubo", NULL},
    {NL, "g3 1 1 0\n9000000 0 1\n0 0\n0 0\n0 0\n0 0\n0 0\n0 0\n0 0\n0 0\n", "more than the file holds", NULL},
    {NL, NL_XY "O0 0\no3\nv0\nn0\n", "division by zero", NULL},
    {NL, NL_XY "O0 0\no5\nn-1\nn0.5\n", "undefined", NULL},
    {NL, NL_XY "O0 0\nv2\n", "file:15: a variable must be from 0 to 1", NULL},
};

static const Rule unsupported[] = {
    {LP, "min [ x^3 ]/2 end", "neither linear nor quadratic", NULL},
    {LP, "min x st on: b = 1 -> [ x^2 ] >= 1 bin b end", "'on' is a quadratic indicator", NULL},
    {LP, "min x st on: b = 1 <-> x >= 1 bin b end", "'on' is an implication from a row", NULL},
    {LP, "min x st c: [ x * y * z ] >= 1 end", "neither linear nor quadratic", NULL},
    {LP, "min x\nGeneral Constraints\n g: x = MAX ( y )\nend", "general constraints", NULL},
    {LP, "Minimize multi-objectives\n", "multiple objectives", NULL},
    {MPS, XY " S1 s 'MARKER' 'SOSORG'\nENDATA", "SOSORG", NULL},
    {MPS, XY "SOS\n S3 s\nENDATA", "S3", NULL},
    {MPS, ROW "INDICATORS\n IFF r y 1\nENDATA", "'r' is an implication from a row", NULL},
    {MPS, XY "GENCONS\n MAX g\nENDATA", "general constraints", NULL},
    {FORMAT_ORLIB, "10\n2 0\n", "10 problems", NULL},
    {NL, NL_XY "O0 0\no44\nv0\n", "the objective is not quadratic: it has exp", NULL},
    {NL, NL_XY "O0 0\no2\nv0\no2\nv0\nv1\n", "degree 3", NULL},
    {NL, NL_XY "O0 0\no3\nn1\nv1\n", "division by a variable", NULL},
    {NL, NL_XY "S0 1 sos\n0 1\n", "piecewise-linear", NULL},
};
/* clang-format on */

START_TEST(a_file_means_its_formula)
{
    Rule rule = accepted[_i];
    Reading reading = read_source(string_source(rule.file), rule.format);
    ck_assert_msg(!reading.error, "%s", reading.message.text);
    Formula formula = formula_of(&reading.model);
    ck_assert_str_eq(formula.text, rule.outcome);
    if (rule.warning)
        assert_contains(reading.warning.text, rule.warning);
    else
        ck_assert_str_eq(reading.warning.text, "");
    model_free(&reading.model);
}

static void assert_rejected(Rule rule, mbqp_error error)
{
    Reading reading = read_source(string_source(rule.file), rule.format);
    assert_contains(reading.message.text, rule.outcome);
    ck_assert_int_eq(reading.error, error);
}

START_TEST(a_malformed_file_gets_its_cause)
{
    assert_rejected(malformed[_i], MBQP_ERROR_MALFORMED);
}

START_TEST(a_model_outside_the_class_is_refused_by_name)
{
    assert_rejected(unsupported[_i], MBQP_ERROR_UNSUPPORTED);
}

START_TEST(names_and_nesting_have_limits)
{
    char file[8192];
    snprintf(file, sizeof file, "min x%05000d end", 0);
    assert_rejected((Rule){LP, file, "limit of 4096 bytes", NULL}, MBQP_ERROR_MALFORMED);
    int length = snprintf(file, sizeof file, NL_XY "O0 0\n");
    for (int k = 0; k < 1000; k++) length += snprintf(file + length, sizeof file - (size_t)length, "o16\n");
    assert_rejected((Rule){NL, file, "nested deeper", NULL}, MBQP_ERROR_UNSUPPORTED);
}

START_TEST(options_decide_format_and_sense)
{
    assert_rejected((Rule){FORMAT_AUTO, "2 1\n1 2 1\n", "--format", NULL}, MBQP_ERROR_ARGUMENT);
    ReadOptions options = {.sense = SENSE_MINIMIZE};
    ck_assert(!format_from_name("gz", &options.format) && format_from_name("orlib", &options.format));
    Model model;
    assert_ok(model_read(string_source("1 1\n1 1 5\n"), options, no_limit(), &model, NULL));
    Formula formula = formula_of(&model);
    ck_assert_str_eq(formula.text, "min +5x1; x1 {0,1}");
    model_free(&model);
    Reading reading = read_source((Source){"a.lp/MODEL.QPS.GZ", "min x end", 9}, FORMAT_AUTO);
    assert_contains(reading.message.text, "a section such as ROWS");
}

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_file_means_its_formula, 0, COUNT(accepted));
    tcase_add_loop_test(tests, a_malformed_file_gets_its_cause, 0, COUNT(malformed));
    tcase_add_loop_test(tests, a_model_outside_the_class_is_refused_by_name, 0, COUNT(unsupported));
    tcase_add_test(tests, names_and_nesting_have_limits);
    tcase_add_test(tests, options_decide_format_and_sense);
}
