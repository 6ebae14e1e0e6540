# What the convergence studies of Lee and Salgado (2016, section 5) share: their exact solution on
# the unit square, traction all round, BDF2, and the scheme and pressure as they print them.
subsection Problem
  set Test case     = manufactured
  set Boundary type = traction
  set Convection    = none
end
subsection Scheme
  set Reported pressure = scheme
  set Traction lifting  = off
end
subsection Time
  set End time = 1
end
subsection Convergence
  set Time steps = 0.1, 0.05, 0.025, 0.0125, 0.00625
end
subsection Output
  set Interval = 0
end
