* Source:     Pyomo MPS Writer
* Format:     Free MPS
*
NAME piecewise
OBJSENSE
 MIN
ROWS
 N  o
 G  r_l_q_
 L  r_u_q_
 E  c_e_f_SOS2_constraint(1)_
 E  c_e_f_SOS2_constraint(2)_
 E  c_e_f_SOS2_constraint(3)_
COLUMNS
     x o 0.25
     x c_e_f_SOS2_constraint(1)_ 1
     y o 1
     y c_e_f_SOS2_constraint(2)_ 1
     k o 1
     z(1) o -1
     z(2) o -2
     f_SOS2_y(0) c_e_f_SOS2_constraint(2)_ -1
     f_SOS2_y(0) c_e_f_SOS2_constraint(3)_ 1
     f_SOS2_y(1) c_e_f_SOS2_constraint(1)_ -1
     f_SOS2_y(1) c_e_f_SOS2_constraint(2)_ -3
     f_SOS2_y(1) c_e_f_SOS2_constraint(3)_ 1
     f_SOS2_y(2) c_e_f_SOS2_constraint(1)_ -2
     f_SOS2_y(2) c_e_f_SOS2_constraint(3)_ 1
     f_SOS2_y(3) c_e_f_SOS2_constraint(1)_ -4
     f_SOS2_y(3) c_e_f_SOS2_constraint(2)_ -2
     f_SOS2_y(3) c_e_f_SOS2_constraint(3)_ 1
RHS
     RHS r_l_q_ 1
     RHS r_u_q_ 9
     RHS c_e_f_SOS2_constraint(1)_ 0
     RHS c_e_f_SOS2_constraint(2)_ 0
     RHS c_e_f_SOS2_constraint(3)_ 1
BOUNDS
 LO BOUND x 0
 UP BOUND x 4
 FR BOUND y
 LI BOUND k -10E20
 UI BOUND k 10E20
 LO BOUND z(1) 0
 UP BOUND z(1) 1
 LO BOUND z(2) 0
 UP BOUND z(2) 1
 LO BOUND f_SOS2_y(0) 0
 LO BOUND f_SOS2_y(1) 0
 LO BOUND f_SOS2_y(2) 0
 LO BOUND f_SOS2_y(3) 0
SOS
 S1 s
    z(1) 1
    z(2) 2
SOS
 S2 f_SOS2_sosconstraint
    f_SOS2_y(0) 1
    f_SOS2_y(1) 2
    f_SOS2_y(2) 3
    f_SOS2_y(3) 4
QCMATRIX    r_l_q_
     x k 0.5
     k x 0.5
     k k 1
QCMATRIX    r_u_q_
     x k 0.5
     k x 0.5
     k k 1
ENDATA
