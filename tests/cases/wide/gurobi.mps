NAME obj
OBJSENSE MAX
ROWS
 N  OBJ
 L  lin     
 L  on      
 E  off     
 L  disc    
COLUMNS
    x         OBJ       2
    x         disc      1
    x         on        1
    MARKER    'MARKER'                 'INTORG'
    k         OBJ       3
    k         lin       1
    k         on        1
    MARKER    'MARKER'                 'INTEND'
    s         OBJ       -1
    s         lin       1
    s         off       1
    MARKER    'MARKER'                 'INTORG'
    t         OBJ       0.5
    t         lin       1
    t         off       -1
    b         OBJ       2
    MARKER    'MARKER'                 'INTEND'
    w1        OBJ       1
    w2        OBJ       2
    w3        OBJ       -1
    u         OBJ       1
    u         lin       1
    MARKER    'MARKER'                 'INTORG'
    n         OBJ       1
    n         lin       1
    MARKER    'MARKER'                 'INTEND'
RHS
    RHS1      lin       14
    RHS1      disc      40
    RHS1      on        2
    RHS1      off       1
BOUNDS
* Note: variable lower bounds are 0 unless specified otherwise
 LO BND1      x         -3
 UP BND1      x         5
 FR BND1      k       
 LO BND1      s         2
 SC BND1      s         9
 LO BND1      t         3
 SC BND1      t         7
 BV BND1      b       
 UP BND1      w1        3
 LO BND1      w2        -1
 UP BND1      w2        2
 LO BND1      w3        -2
 UP BND1      w3        2
 LO BND1      u         2
 SC BND1      u         1e+30
 LI BND1      n         0
SOS
 S1 s0
    w1           1
    w2           2
 S2 s1
    w1           1.5
    w2           2.5
    w3           3
QUADOBJ
    x         x         -2
    x         k         1
QCMATRIX   disc    
    x         x         1
    x         k         1
    k         x         1
    k         k         3
INDICATORS
 IF on        b         1
 IF off       b         0
ENDATA
