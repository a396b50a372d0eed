* Source:     Pyomo MPS Writer
* Format:     Free MPS
*
NAME tiny
OBJSENSE
 MAX
ROWS
 N  o
 G  r_l_pick_
 L  r_u_pick_
 L  c_u_link_
 E  c_e_ONE_VAR_CONSTANT
COLUMNS
     x(1_1) o 2
     x(1_1) r_l_pick_ 1
     x(1_1) r_u_pick_ 1
     x(1_1) c_u_link_ -3
     x(1_2) o 3
     x(1_2) r_l_pick_ 1
     x(1_2) r_u_pick_ 1
     x(2_1) o -1
     x(2_1) r_l_pick_ 1
     x(2_1) r_u_pick_ 1
     w o 1.5
     w c_u_link_ 1
     ONE_VAR_CONSTANT o 10
     ONE_VAR_CONSTANT c_e_ONE_VAR_CONSTANT 1
RHS
     RHS r_l_pick_ 1
     RHS r_u_pick_ 2
     RHS c_u_link_ 0
     RHS c_e_ONE_VAR_CONSTANT 1
BOUNDS
 BV BOUND x(1_1)
 BV BOUND x(1_2)
 BV BOUND x(2_1)
 LO BOUND w -1
 UP BOUND w 3
QUADOBJ
     x(1_1) x(1_1) -2
     x(1_1) x(1_2) -2
     x(1_1) x(2_1) 2
     x(1_2) x(1_2) -2
     x(1_2) x(2_1) 6
     x(2_1) x(2_1) -2
     w w -2
ENDATA
