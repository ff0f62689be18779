module retime

go 1.26
