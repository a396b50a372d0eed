NAME        
OBJSENSE
  MAX
ROWS
 N  Obj     
 L  pick    
 L  link    
COLUMNS
    MARK0000  'MARKER'                 'INTORG'
    a         Obj       2
    a         pick      1
    a         link      -3
    b         Obj       3
    b         pick      1
    c         Obj       -1
    c         pick      1
    MARK0001  'MARKER'                 'INTEND'
    w         Obj       1.5
    w         link      1
RHS
    RHS_V     Obj       -10
    RHS_V     pick      2
RANGES
    RANGE     pick      1
BOUNDS
 BV BOUND     a       
 BV BOUND     b       
 BV BOUND     c       
 LO BOUND     w         -1
 UP BOUND     w         3
QUADOBJ
    a         a         -2
    a         b         -2
    a         c         2
    b         b         -2
    b         c         6
    c         c         -2
    w         w         -2
ENDATA
