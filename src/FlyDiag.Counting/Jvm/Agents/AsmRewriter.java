package flydiag.rewriting;

import static org.objectweb.asm.Opcodes.*;

import flydiag.counting.Reporter;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.function.BiFunction;
import org.objectweb.asm.*;
import org.objectweb.asm.tree.*;

/**
 * Rewrites a class with ASM, so that each basic block of its methods adds its length to the thread's tally. The
 * rewriting adds no local variable and no branch, so the stack map frames remain valid.
 */
public final class AsmRewriter implements BiFunction<byte[], Boolean, byte[]> {
    private static final String TALLY = "flydiag/counting/Tally";

    @Override
    public byte[] apply(byte[] bytes, Boolean isLibrary) {
        var precisions = new HashMap<String, Precision>();
        while (true) {
            try {
                return rewrite(bytes, isLibrary, precisions);
            } catch (MethodTooLargeException tooLarge) {
                // Only the message names the method, because the Kotlin compiler's copy of ASM lacks the getters.
                var message = tooLarge.getMessage();
                precisions.put(message, precisions.getOrDefault(message, Precision.EXACT).lowered(tooLarge));
            }
        }
    }

    private static byte[] rewrite(byte[] bytes, boolean isLibrary, Map<String, Precision> precisions) {
        var reader = new ClassReader(bytes);
        var type = new ClassNode();
        reader.accept(type, 0);
        for (var method : type.methods) {
            if (method.instructions.size() == 0 || isIntrinsic(method)) {
                continue;
            }
            if (type.name.equals("java/io/FileOutputStream")) {
                watchWrites(method);
            } else {
                var precision = precisionOf(method, precisions);
                countMethod(method, isLibrary ? null : register(type, method, precision), precision);
            }
        }
        var writer = new ClassWriter(reader, 0);
        type.accept(writer);
        return writer.toByteArray();
    }

    private static Precision precisionOf(MethodNode method, Map<String, Precision> byMessage) {
        for (var entry : byMessage.entrySet()) {
            if (entry.getKey().endsWith(String.join("", ".", method.name, " ", method.desc))) {
                return entry.getValue();
            }
        }
        return Precision.EXACT;
    }

    /**
     * Returns whether the JIT compiler may replace the method with code of its own. The bytecode runs only until then,
     * so its count would depend on when that happens.
     */
    private static boolean isIntrinsic(MethodNode method) {
        if (method.visibleAnnotations != null) {
            for (var annotation : method.visibleAnnotations) {
                if (annotation.desc.endsWith("IntrinsicCandidate;")) {
                    return true;
                }
            }
        }
        return false;
    }

    private static Integer register(ClassNode type, MethodNode method, Precision precision) {
        var first = method.instructions.getFirst();
        while (first != null && !(first instanceof LineNumberNode)) {
            first = first.getNext();
        }
        var line = first == null ? 0 : ((LineNumberNode) first).line;
        return Reporter.register(type.name, method.name, type.sourceFile, line, precision == Precision.ONLY_CALLS);
    }

    /** @param id The method's number, or null in the class library, whose work is charged to the calling method. */
    private static void countMethod(MethodNode method, Integer id, Precision precision) {
        if (precision != Precision.ONLY_CALLS) {
            countBlocks(method, precision == Precision.EXACT ? id : null);
        }
        if (id != null && precision == Precision.COMPACT) {
            method.instructions.insert(call("callsLibrary", "(I)V", constant(id)));
        } else if (id != null && precision == Precision.ONLY_CALLS) {
            method.instructions.insert(call("ran", "(II)V", constant(id), constant(1)));
        }
        method.maxStack += 2;
    }

    private static void countBlocks(MethodNode method, Integer id) {
        var targets = targetsOf(method);
        AbstractInsnNode first = null;
        var length = 0;
        for (var node : method.instructions.toArray()) {
            if (node.getOpcode() >= 0) {
                first = length++ == 0 ? node : first;
            }
            if (length > 0 && (targets.contains(node) || endsBlock(node))) {
                count(method, first, length, id);
                length = 0;
            }
        }
        for (var node : method.instructions.toArray()) {
            if (id != null && callsLibrary(node)) {
                method.instructions.insertBefore(node, call("callsLibrary", "(I)V", constant(id)));
            }
        }
    }

    /** Returns an instruction that pushes the number in as few bytes as possible. */
    private static AbstractInsnNode constant(int value) {
        if (value <= 5) {
            return new InsnNode(ICONST_0 + value);
        }
        return value <= Byte.MAX_VALUE ? new IntInsnNode(BIPUSH, value) : new LdcInsnNode(value);
    }

    private static void count(MethodNode method, AbstractInsnNode first, int length, Integer id) {
        var counting = id == null
            ? call("libraryRan", "(I)V", constant(length))
            : call("ran", "(II)V", constant(id), constant(length));
        if (first.getOpcode() == NEW) {
            // The count goes after a NEW, because a stack map frame identifies an object that is not yet constructed by
            // the label before its NEW.
            method.instructions.insert(first, counting);
        } else if (!startsCatchAllHandler(method, first)) {
            method.instructions.insertBefore(first, counting);
        }
    }

    /**
     * Returns whether the instruction starts a catch-all handler, which is left uncounted. The handler of a
     * synchronized block covers itself, and the JIT compiler refuses such a handler if it makes a call.
     */
    private static boolean startsCatchAllHandler(MethodNode method, AbstractInsnNode first) {
        for (var node = first.getPrevious(); node != null && node.getOpcode() < 0; node = node.getPrevious()) {
            for (var block : method.tryCatchBlocks) {
                if (block.handler == node && block.type == null) {
                    return true;
                }
            }
        }
        return false;
    }

    private static Set<AbstractInsnNode> targetsOf(MethodNode method) {
        var targets = new HashSet<AbstractInsnNode>();
        for (var block : method.tryCatchBlocks) {
            targets.add(block.handler);
        }
        for (var node = method.instructions.getFirst(); node != null; node = node.getNext()) {
            if (node instanceof JumpInsnNode jump) {
                targets.add(jump.label);
            } else if (node instanceof TableSwitchInsnNode table) {
                targets.addAll(table.labels);
                targets.add(table.dflt);
            } else if (node instanceof LookupSwitchInsnNode lookup) {
                targets.addAll(lookup.labels);
                targets.add(lookup.dflt);
            }
        }
        return targets;
    }

    private static boolean endsBlock(AbstractInsnNode node) {
        var opcode = node.getOpcode();
        return node instanceof JumpInsnNode || (opcode >= RET && opcode <= RETURN) || opcode == ATHROW;
    }

    /**
     * Returns whether the instruction calls the class library. A dynamic call does, to join strings or to make a
     * lambda.
     */
    private static boolean callsLibrary(AbstractInsnNode node) {
        return node instanceof InvokeDynamicInsnNode
            || node instanceof MethodInsnNode call && call.owner.startsWith("java/");
    }

    /** Makes FileOutputStream's write methods pass their bytes to the agent, which searches them for markers. */
    private static void watchWrites(MethodNode method) {
        var code = new InsnList();
        if (method.name.equals("write") && method.desc.equals("([BII)V")) {
            code.add(call("writes", "([BII)V", bytes(), new VarInsnNode(ILOAD, 2), new VarInsnNode(ILOAD, 3)));
        } else if (method.name.equals("write") && method.desc.equals("([B)V")) {
            code.add(call("writes", "([BII)V", bytes(), new InsnNode(ICONST_0), bytes(), new InsnNode(ARRAYLENGTH)));
        }
        method.instructions.insert(code);
        method.maxStack += 3;
    }

    private static AbstractInsnNode bytes() {
        return new VarInsnNode(ALOAD, 1);
    }

    private static InsnList call(String name, String descriptor, AbstractInsnNode... arguments) {
        var code = new InsnList();
        for (var argument : arguments) {
            code.add(argument);
        }
        code.add(new MethodInsnNode(INVOKESTATIC, TALLY, name, descriptor, false));
        return code;
    }
}
