library(testthat)
library(conemix)

test_check("conemix")
