Model status
Optimal

# Primal solution values
Feasible
Objective 19.5
Objective_bound 19.5
MIP_rel_gap 0
# Columns 4
a 1
b 1
c 0
w 3
# Rows 2
pick 2
link 0

# Dual solution values
None

# Basis
HiGHS_basis_file v2
None
