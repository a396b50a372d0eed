g3 1 1 0	# problem piecewise
 9 4 1 1 3 	# vars, constraints, objectives, ranges, eqns
 1 0 0 0 0 0	# nonlinear constrs, objs; ccons: lin, nonlin, nd, nzlb
 0 0	# network constraints: nonlinear, linear
 2 0 0 	# nonlinear vars in constraints, objectives, both
 0 0 0 1	# linear network variables; functions; arith, flags
 0 0 0 1 0 	# discrete variables: binary, integer, nonlinear (b,c,o)
 14 5 	# nonzeros in Jacobian, obj. gradient
 0 0	# max name lengths: constraints, variables
 0 0 0 0 0	# common exprs: b,c,o,c1,o1
S0 6 sosno
3 2
4 2
5 -1
6 -1
7 -1
8 -1
S0 6 ref
3 1
4 2
5 1
6 2
7 3
8 4
C0
o0
o5
v1
n2
o2
v0
v1
C1
n0
C2
n0
C3
n0
O0 0
n0
x0
r
0 1 9
4 0
4 0
4 1
b
0 0 4
3
3
0 0 1
0 0 1
2 0
2 0
2 0
2 0
k8
2
3
4
4
4
6
9
11
J0 2
0 0
1 0
J1 4
0 1
6 -1
7 -2
8 -4
J2 4
2 1
5 -1
6 -3
8 -2
J3 4
5 1
6 1
7 1
8 1
G0 5
0 0.25
1 1
2 1
3 -1
4 -2
