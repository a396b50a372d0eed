* SCIP STATISTICS
*   Problem name     : every-kind
*   Variables        : 14 (1 binary, 3 integer, 0 implicit integer, 10 continuous)
*   Constraints      : 14
NAME          every-kind
OBJSENSE
  MAX
ROWS
 N  Obj 
 G  quadobj 
 L  disc 
 L  lin 
 L  indlin_on 
 L  indlin_off 
 L  indlin_off_eqneg 
COLUMNS
    INTSTART            'MARKER'                                      'INTORG'                                     
    k                   disc                                       0  Obj                                        3 
    k                   quadobj                                    0  lin                                        1 
    k                   indlin_on                                  1  disc                                       0 
    t                   indlin_off_eqneg                           1  indlin_off                                -1 
    t                   Obj                                      0.5  lin                                        1 
    b                   Obj                                        2 
    n                   Obj                                        1  lin                                        1 
    INTEND              'MARKER'                                      'INTEND'                                     
    x                   disc                                       1  disc                                       0 
    x                   quadobj                                    0  quadobj                                    0 
    x                   indlin_on                                  1  disc                                       0 
    x                   Obj                                        2 
    s                   Obj                                       -1  lin                                        1 
    s                   indlin_off_eqneg                          -1  indlin_off                                 1 
    w1                  Obj                                        1 
    w2                  Obj                                        2 
    w3                  Obj                                       -1 
    u                   Obj                                        1  lin                                        1 
    quadobjvar          Obj                                        1  quadobj                                   -1 
RHS
    RHS                 quadobj                                    0  disc                                      40 
    RHS                 lin                                       14  indlin_on                                  2 
    RHS                 indlin_off                                 1  indlin_off_eqneg                          -1 
BOUNDS
 BV Bound               b                                            
 FR Bound               k                                            
 UP Bound               t                                          7 
 PL Bound               n                                            
 UP Bound               w1                                         3 
 LO Bound               w2                                        -1 
 UP Bound               w2                                         2 
 LO Bound               w3                                        -2 
 UP Bound               w3                                         2 
 PL Bound               u                                            
 UP Bound               s                                          9 
 FR Bound               quadobjvar                                   
 LO Bound               x                                         -3 
 UP Bound               x                                          5 
SOS
 S1 one 
    w1                                         1
    w2                                         2
 S2 two 
    w1                                       1.5
    w2                                       2.5
    w3                                         3
QCMATRIX quadobj
    x                   x                                         -1 
    x                   k                                        0.5 
    k                   x                                        0.5 
QCMATRIX disc
    x                   x                                          1 
    k                   k                                          3 
    x                   k                                          1 
    k                   x                                          1 
INDICATORS
 IF indlin_on           b                                          1 
 IF indlin_off          b                                          0 
 IF indlin_off_eqneg    b                                          0 
ENDATA