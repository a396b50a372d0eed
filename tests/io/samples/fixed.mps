* Fixed columns, names with spaces, and sets without names.
NAME          WITH SPACES
ROWS
 N  NET GAIN
 L  PICK TWO
 L  LINK
COLUMNS
    MARKER    'MARKER'                 'INTORG'
    ITEM A    NET GAIN           -2.   PICK TWO            1.
    ITEM A    LINK               -3.
    ITEM B    NET GAIN           -3.   PICK TWO            1.
    ITEM C    NET GAIN            1.   PICK TWO            1.
    MARKER    'MARKER'                 'INTEND'
    W         NET GAIN      -0.15D+1   LINK                1.
RHS
              NET GAIN           10.   PICK TWO            2.
RANGES
              PICK TWO            1.
BOUNDS
 LO           W                  -1.
 UP           W                   3.
QSECTION
    ITEM A    ITEM A              2.   ITEM B              2.
    ITEM C    ITEM A             -2.
    ITEM B    ITEM B              2.   ITEM C             -6.
    ITEM C    ITEM C              2.
    W         W                   2.
ENDATA
