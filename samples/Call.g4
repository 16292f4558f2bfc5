grammar Call;
program : statement* EOF ;
statement : NAME arguments? | '(' NAME ')' ;
arguments : '(' NAME ')' ;
NAME : [a-z]+ ;
SPACE : [ \t\r\n]+ -> skip ;
