module acmatch

go 1.19
