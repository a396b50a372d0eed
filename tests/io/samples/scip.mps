* SCIP STATISTICS
*   Problem name     : tiny
*   Variables        : 5 (3 binary, 0 integer, 0 implicit integer, 2 continuous)
*   Constraints      : 3
NAME          tiny
OBJSENSE
  MAX
ROWS
 N  Obj 
 L  pick 
 L  link 
 L  defines 
COLUMNS
    INTSTART  'MARKER'                            'INTORG'                           
    a         Obj                              2  defines                          0 
    a         link                            -3  pick                             1 
    b         defines                          0  Obj                              3 
    b         pick                             1 
    c         defines                          0  Obj                             -1 
    c         pick                             1 
    INTEND    'MARKER'                            'INTEND'                           
    w         Obj                            1.5  defines                          0 
    w         link                             1 
    t         defines                          1  Obj                              1 
RHS
    RHS       pick                             2  link                             0 
    RHS       defines                          0  Obj                            -10 
RANGES
    RANGE     pick                             1 
BOUNDS
 BV Bound     a                                  
 BV Bound     b                                  
 BV Bound     c                                  
 LO Bound     w                               -1 
 UP Bound     w                                3 
 FR Bound     t                                  
QCMATRIX defines
    a         a                              0.5 
    a         a                              0.5 
    a         b                                1 
    b         a                                1 
    a         c                               -1 
    c         a                               -1 
    b         b                              0.5 
    b         b                              0.5 
    b         c                               -3 
    c         b                               -3 
    c         c                              0.5 
    c         c                              0.5 
    w         w                              0.5 
    w         w                              0.5 
ENDATA