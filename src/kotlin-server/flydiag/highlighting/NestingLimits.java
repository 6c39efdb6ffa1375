package flydiag.highlighting;

import com.intellij.psi.tree.TokenSet;
import org.jetbrains.kotlin.lexer.KotlinLexer;
import org.jetbrains.kotlin.lexer.KtTokens;

/** Refuses text that would exhaust the compiler's stack or keep its parser busy for minutes. */
final class NestingLimits {
    static final int TREE_DEPTH = 1_000;
    private static final int BRACKETS = 250;

    /**
     * The limit on operators in one chain. Each operator adds a level to the tree, so a chain of this length is far
     * past {@code TREE_DEPTH}.
     */
    private static final int CHAINED_OPERATORS = 10 * TREE_DEPTH;

    private static final TokenSet OPENING = TokenSet.create(KtTokens.LPAR, KtTokens.LBRACKET, KtTokens.LBRACE, KtTokens.LONG_TEMPLATE_ENTRY_START);
    private static final TokenSet CLOSING = TokenSet.create(KtTokens.RPAR, KtTokens.RBRACKET, KtTokens.RBRACE, KtTokens.LONG_TEMPLATE_ENTRY_END);
    private static final TokenSet SEPARATORS = TokenSet.create(KtTokens.COMMA, KtTokens.SEMICOLON);
    private static final TokenSet OPERATORS = TokenSet.create(
        KtTokens.PLUS, KtTokens.MINUS, KtTokens.MUL, KtTokens.DIV, KtTokens.PERC, KtTokens.ANDAND, KtTokens.OROR, KtTokens.DOT);

    private NestingLimits() {
    }

    /**
     * Checks the nesting of brackets and the length of operator chains. Parsing takes quadratic time in both, so they
     * are checked on the tokens before it starts.
     */
    static void checkTokens(String text) {
        var lexer = new KotlinLexer();
        var chainLengthAtDepth = new int[BRACKETS + 1];
        var depth = 0;
        var afterOperator = false;
        var lineEnded = false;
        for (lexer.start(text); lexer.getTokenType() != null; lexer.advance()) {
            var token = lexer.getTokenType();
            if (KtTokens.WHITE_SPACE_OR_COMMENT_BIT_SET.contains(token)) {
                lineEnded |= lexer.getTokenText().contains("\n");
                continue;
            }
            var isOperator = OPERATORS.contains(token);
            if (SEPARATORS.contains(token) || lineEnded && !isOperator && !afterOperator) {
                chainLengthAtDepth[depth] = 0;
            }
            if (isOperator && ++chainLengthAtDepth[depth] > CHAINED_OPERATORS) {
                throw treeTooDeep();
            } else if (OPENING.contains(token)) {
                if (++depth > BRACKETS) {
                    throw tooDeep(BRACKETS + " brackets");
                }
                chainLengthAtDepth[depth] = 0;
            } else if (CLOSING.contains(token) && depth > 0) {
                depth--;
            }
            afterOperator = isOperator;
            lineEnded = false;
        }
    }

    static RefusedException treeTooDeep() {
        return tooDeep(TREE_DEPTH + " levels of syntax");
    }

    private static RefusedException tooDeep(String limit) {
        return new RefusedException("nested more deeply than the limit of " + limit);
    }
}
