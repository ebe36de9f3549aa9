<?php
// Prints the tokens of each file that PHP's parser accepts. With no brackets left out, they decide the tree.

if (!@include 'Doctrine/Common/Annotations/autoload.php') {
    fwrite(STDERR, "Doctrine's annotations are not installed\n");
    exit(69);
}

// The tokens of a comment from its first annotation to its last closing bracket, as Doctrine reads them.
function annotations(string $comment): array
{
    $lexer = new Doctrine\Common\Annotations\DocLexer();
    $lexer->setInput(preg_match('/@.*\)/s', $comment, $found) ? $found[0] : '');
    for ($values = []; $lexer->moveNext();) {
        $values[] = ((array) $lexer->lookahead)['value'];
    }
    return $values;
}

function reading(string $text): array
{
    $tokens = PhpToken::tokenize($text, TOKEN_PARSE);
    $comments = array_filter($tokens, fn($it) => $it->is(T_DOC_COMMENT));
    $kept = array_merge(...array_map(fn($it) => annotations($it->text), $comments));
    $tokens = array_values(array_filter($tokens, fn($it) => !$it->is([T_WHITESPACE, T_COMMENT, T_DOC_COMMENT])));
    $margin = '';
    foreach ($tokens as $index => $token) {
        $text = $token->text;
        if ($token->is(',') && $tokens[$index + 1]->is([')', ']', '}'])) {
            continue;
        } elseif ($token->is(T_START_HEREDOC)) {
            $end = current(array_filter(array_slice($tokens, $index), fn($it) => $it->is(T_END_HEREDOC)));
            $margin = substr($end->text, 0, strspn($end->text, " \t"));
        } elseif ($token->is(T_END_HEREDOC)) {
            [$text, $margin] = [trim($text), ''];
        } elseif ($token->is(T_ENCAPSED_AND_WHITESPACE)) {
            $start = $tokens[$index - 1]->is(T_START_HEREDOC) ? "\n" : '';
            $text = str_replace("\n$margin", "\n", $start . $text);
        } elseif ($token->is(T_CONSTANT_ENCAPSED_STRING)) {
            $inner = substr($text, 1, -1);
            $text = $text[0] === '"' ? stripcslashes($inner) : strtr($inner, ["\\'" => "'", '\\\\' => '\\']);
        } elseif ($token->is([T_OPEN_TAG, T_INT_CAST, T_STRING_CAST, T_YIELD_FROM])) {
            $text = '';
        }
        $kept[] = [$token->id, $text];
    }
    return $kept;
}

foreach (array_slice($argv, 1) as $path) {
    try {
        echo json_encode(reading(file_get_contents($path))), "\n";
    } catch (CompileError) {
        echo "invalid\n";
    }
}
