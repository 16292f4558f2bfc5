/* The rules of samples/json.cfg. The program checks the file that it is given, and builds nothing. */
%{
#include <stdio.h>
int yylex(void);
static void yyerror(const char *message) { (void)message; }
%}
%token STRING NUMBER TRUE FALSE NOTHING
%%
value: object | array | STRING | NUMBER | TRUE | FALSE | NOTHING;
object: '{' '}' | '{' members '}';
members: member | members ',' member;
member: STRING ':' value;
array: '[' ']' | '[' elements ']';
elements: value | elements ',' value;
%%
#include "json-lexer.c"

int main(int count, char **arguments) {
  if (count != 2 || !(yyin = fopen(arguments[1], "r"))) return 2;
  puts(yyparse() ? "rejected" : "accepted");
}
