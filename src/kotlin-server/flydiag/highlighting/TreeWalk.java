package flydiag.highlighting;

import com.intellij.lang.ASTNode;
import java.util.function.ObjIntConsumer;
import org.jetbrains.kotlin.psi.KtFile;

final class TreeWalk {
    private TreeWalk() {
    }

    /** Calls the visitor with every node and its number of ancestors. A parent is visited before its children. */
    static void visit(KtFile file, ObjIntConsumer<ASTNode> visitor) {
        visit(file.getNode(), 0, visitor);
    }

    private static void visit(ASTNode node, int depth, ObjIntConsumer<ASTNode> visitor) {
        visitor.accept(node, depth);
        for (var child = node.getFirstChildNode(); child != null; child = child.getTreeNext()) {
            visit(child, depth + 1, visitor);
        }
    }
}
