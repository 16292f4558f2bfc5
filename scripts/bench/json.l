/* The patterns of samples/json.cfg. */
%option noyywrap nounput noinput never-interactive
%%
\"([^"\\\x00-\x1F]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*\"  return STRING;
-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?          return NUMBER;
true       return TRUE;
false      return FALSE;
null       return NOTHING;
[{}\[\]:,] return yytext[0];
[ \t\r\n]+ ;
.          return YYUNDEF;
