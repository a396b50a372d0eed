\ File written by HiGHS .lp file handler
max
 obj: +2 a +3 b -1 c +1.5 w + [ -2 a * a -4 a * b +4 a * c -2 b * b +12 b * c -2 c * c -2 w * w  ]/2  +10
st
 picklo: +1 a +1 b +1 c >= +1
 pickup: +1 a +1 b +1 c <= +2
 link: -3 a +1 w <= +0
bounds
 a <= 1
 b <= 1
 c <= 1
 -1 <= w <= 3
bin
 a
 b
 c
gen
semi
end
