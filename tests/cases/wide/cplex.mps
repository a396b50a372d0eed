* ENCODING=ISO-8859-1
NAME          all.lp
ROWS
 N  obj     
 L  lin     
 L  disc    
 L  on      
 E  off     
COLUMNS
    x         obj                            -2
    x         disc                            1
    x         on                              1
    MARK0000  'MARKER'                 'INTORG'
    k         obj                            -3
    k         lin                             1
    k         on                              1
    MARK0001  'MARKER'                 'INTEND'
    s         obj                             1
    s         lin                             1
    s         off                             1
    MARK0002  'MARKER'                 'INTORG'
    t         obj                          -0.5
    t         lin                             1
    t         off                            -1
    b         obj                            -2
    MARK0003  'MARKER'                 'INTEND'
    w1        obj                            -1
    w2        obj                            -2
    w3        obj                             1
    u         obj                            -1
    u         lin                             1
    MARK0004  'MARKER'                 'INTORG'
    n         obj                            -1
    n         lin                             1
    MARK0005  'MARKER'                 'INTEND'
RHS
    rhs       lin                            14
    rhs       disc                           40
    rhs       on                              2
    rhs       off                             1
BOUNDS
 LO bnd       x                              -3
 UP bnd       x                               5
 FR bnd       k       
 SC bnd       s                               9
 LO bnd       s                               2
 SC bnd       t                               7
 LO bnd       t                               3
 BV bnd       b       
 UP bnd       w1                              3
 LO bnd       w2                             -1
 UP bnd       w2                              2
 LO bnd       w3                             -2
 UP bnd       w3                              2
 SC bnd       u                           1e+20
 LO bnd       u                               2
 LI bnd       n         0
SOS
 S1 one
    w1                              1
    w2                              2
 S2 two
    w1                            1.5
    w2                            2.5
    w3                              3
QMATRIX
    x         x                               2
    x         k                              -1
    k         x                              -1
QCMATRIX   disc
    x         x                               1
    x         k                               1
    k         x                               1
    k         k                               3
INDICATORS
 IF on        b                               1
 IF off       b                               0
ENDATA
