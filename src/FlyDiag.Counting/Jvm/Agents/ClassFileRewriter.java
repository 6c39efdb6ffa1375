package flydiag.rewriting;

import static java.lang.constant.ConstantDescs.CD_byte;
import static java.lang.constant.ConstantDescs.CD_int;
import static java.lang.constant.ConstantDescs.CD_void;

import flydiag.counting.Reporter;
import java.lang.classfile.*;
import java.lang.classfile.attribute.CodeAttribute;
import java.lang.classfile.instruction.*;
import java.lang.constant.ClassDesc;
import java.lang.constant.MethodTypeDesc;
import java.util.*;
import java.util.function.BiFunction;

/**
 * Rewrites a class so that each basic block of its methods adds its length to the thread's tally, as AsmRewriter does.
 * This version uses the class-file API, which takes the place of the JDK's own ASM from JDK 24 on.
 */
public final class ClassFileRewriter implements BiFunction<byte[], Boolean, byte[]> {
    private static final ClassDesc TALLY = ClassDesc.of("flydiag.counting.Tally");
    private static final MethodTypeDesc TAKES_INT = MethodTypeDesc.of(CD_void, CD_int);
    private static final MethodTypeDesc TAKES_TWO_INTS = MethodTypeDesc.of(CD_void, CD_int, CD_int);
    private static final MethodTypeDesc TAKES_BYTES = MethodTypeDesc.of(CD_void, CD_byte.arrayType(), CD_int, CD_int);

    /** Counting makes a method at most 16 times as long, so a shorter one cannot outgrow a jump's 32 KB. */
    private static final int LEAST_LARGE_METHOD = 2048;

    /**
     * Computing stack map frames would load classes. The original frames are therefore copied over, and so no jump may
     * be widened into two.
     */
    private static final ClassFile FORMAT = ClassFile.of(
        ClassFile.StackMapsOption.DROP_STACK_MAPS,
        ClassFile.ShortJumpsOption.FAIL_ON_SHORT_JUMPS,
        ClassFile.DeadCodeOption.KEEP_DEAD_CODE);

    @Override
    public byte[] apply(byte[] bytes, Boolean isLibrary) {
        var type = FORMAT.parse(bytes);
        var precisions = new IdentityHashMap<MethodModel, Precision>();
        while (true) {
            try {
                return FORMAT.transformClass(type, (builder, member) -> {
                    if (member instanceof MethodModel method && method.code().isPresent() && !isIntrinsic(method)) {
                        var precision = precisions.getOrDefault(method, Precision.EXACT);
                        builder.transformMethod(method, (output, part) -> rewrite(output, part, isLibrary, precision));
                    } else {
                        builder.with(member);
                    }
                });
            } catch (IllegalArgumentException tooLarge) {
                // The exception does not always name the method, so the largest method is assumed to be the cause.
                var largest = type.methods().stream()
                    .filter(method -> lengthOf(method) >= LEAST_LARGE_METHOD)
                    .filter(method -> precisions.get(method) != Precision.ONLY_CALLS)
                    .max(Comparator.comparingInt(ClassFileRewriter::lengthOf))
                    .orElseThrow(() -> tooLarge);
                precisions.put(largest, precisions.getOrDefault(largest, Precision.EXACT).lowered(tooLarge));
            }
        }
    }

    private static int lengthOf(MethodModel method) {
        return method.findAttribute(Attributes.code()).map(CodeAttribute::codeLength).orElse(0);
    }

    /**
     * Returns whether the JIT compiler may replace the method with code of its own. The bytecode runs only until then,
     * so its count would depend on when that happens.
     */
    private static boolean isIntrinsic(MethodModel method) {
        var attribute = method.findAttribute(Attributes.runtimeVisibleAnnotations());
        for (var annotation : attribute.isPresent() ? attribute.get().annotations() : List.<Annotation>of()) {
            if (annotation.className().stringValue().endsWith("IntrinsicCandidate;")) {
                return true;
            }
        }
        return false;
    }

    private static void rewrite(MethodBuilder output, MethodElement part, boolean isLibrary, Precision precision) {
        if (!(part instanceof CodeModel code)) {
            output.with(part);
            return;
        }
        var method = code.parent().orElseThrow();
        var type = method.parent().orElseThrow();
        var elements = code.elementList();
        var id = isLibrary ? null : register(type, method, elements, precision);
        output.transformCode(code, new CodeTransform() {
            @Override
            public void accept(CodeBuilder builder, CodeElement element) {
                // A block's length is known only at its end, so all of the code is written at once, in atEnd.
            }

            @Override
            public void atEnd(CodeBuilder builder) {
                if (type.thisClass().asInternalName().equals("java/io/FileOutputStream")) {
                    watchWrites(builder, method);
                    elements.forEach(builder);
                } else {
                    countBlocks(builder, elements, id, precision);
                }
                code.findAttribute(Attributes.stackMapTable()).ifPresent(builder::with);
            }
        });
    }

    private static Integer register(ClassModel type, MethodModel method, List<CodeElement> code, Precision precision) {
        var line = 0;
        for (var element : code) {
            if (line == 0 && element instanceof LineNumber number) {
                line = number.line();
            }
        }
        var file = type.findAttribute(Attributes.sourceFile());
        return Reporter.register(
            type.thisClass().asInternalName(),
            method.methodName().stringValue(),
            file.isPresent() ? file.get().sourceFile().stringValue() : null,
            line,
            precision == Precision.ONLY_CALLS);
    }

    /** @param id The method's number, or null in the class library, whose work is charged to the calling method. */
    private static void countBlocks(CodeBuilder builder, List<CodeElement> code, Integer id, Precision precision) {
        if (id != null && precision == Precision.COMPACT) {
            builder.loadConstant(id).invokestatic(TALLY, "callsLibrary", TAKES_INT);
        } else if (id != null && precision == Precision.ONLY_CALLS) {
            count(builder, 1, id);
        }
        var exactId = precision == Precision.EXACT ? id : null;
        var lengths = precision == Precision.ONLY_CALLS ? new int[code.size()] : blockLengthsOf(code);
        for (var index = 0; index < code.size(); index++) {
            var element = code.get(index);

            // The count goes after a NEW, because a stack map frame identifies an object that is not yet constructed by
            // the label before its NEW.
            var countsAfter = element instanceof NewObjectInstruction;
            if (lengths[index] > 0 && !countsAfter) {
                count(builder, lengths[index], exactId);
            }
            if (exactId != null && callsLibrary(element)) {
                builder.loadConstant(exactId).invokestatic(TALLY, "callsLibrary", TAKES_INT);
            }
            builder.with(element);
            if (lengths[index] > 0 && countsAfter) {
                count(builder, lengths[index], exactId);
            }
        }
    }

    private static void count(CodeBuilder builder, int length, Integer id) {
        if (id == null) {
            builder.loadConstant(length).invokestatic(TALLY, "libraryRan", TAKES_INT);
        } else {
            builder.loadConstant(id).loadConstant(length).invokestatic(TALLY, "ran", TAKES_TWO_INTS);
        }
    }

    /**
     * Returns an array that has the length of each counted block at the index of the block's first instruction, and 0
     * elsewhere.
     */
    private static int[] blockLengthsOf(List<CodeElement> code) {
        var targets = new HashSet<Label>();

        // The first block of a catch-all handler is left uncounted. The handler of a synchronized block covers itself,
        // and the JIT compiler refuses such a handler if it makes a call.
        var catchAllHandlers = new HashSet<Label>();
        for (var element : code) {
            addTargets(element, targets);
            if (element instanceof ExceptionCatch handler && handler.catchType().isEmpty()) {
                catchAllHandlers.add(handler.handler());
            }
        }

        var lengths = new int[code.size()];
        var first = -1;
        var isCounted = true;
        for (var index = 0; index < code.size(); index++) {
            var element = code.get(index);
            if (element instanceof LabelTarget label && targets.contains(label.label())) {
                first = -1;
                isCounted = !catchAllHandlers.contains(label.label());
            } else if (element instanceof Instruction instruction) {
                first = first < 0 ? index : first;
                lengths[first] += isCounted ? 1 : 0;
                if (endsBlock(instruction)) {
                    first = -1;
                    isCounted = true;
                }
            }
        }
        return lengths;
    }

    private static void addTargets(CodeElement element, Set<Label> targets) {
        List<SwitchCase> cases = List.of();
        if (element instanceof ExceptionCatch handler) {
            targets.add(handler.handler());
        } else if (element instanceof BranchInstruction jump) {
            targets.add(jump.target());
        } else if (element instanceof TableSwitchInstruction table) {
            targets.add(table.defaultTarget());
            cases = table.cases();
        } else if (element instanceof LookupSwitchInstruction lookup) {
            targets.add(lookup.defaultTarget());
            cases = lookup.cases();
        }
        for (var switchCase : cases) {
            targets.add(switchCase.target());
        }
    }

    private static boolean endsBlock(Instruction instruction) {
        return instruction instanceof BranchInstruction
            || instruction instanceof TableSwitchInstruction
            || instruction instanceof LookupSwitchInstruction
            || instruction instanceof ReturnInstruction
            || instruction instanceof ThrowInstruction
            || instruction instanceof DiscontinuedInstruction;
    }

    /**
     * Returns whether the element calls the class library. A dynamic call does, to join strings or to make a lambda.
     */
    private static boolean callsLibrary(CodeElement element) {
        return element instanceof InvokeDynamicInstruction
            || element instanceof InvokeInstruction call && call.owner().asInternalName().startsWith("java/");
    }

    /** Makes FileOutputStream's write methods pass their bytes to the agent, which searches them for markers. */
    private static void watchWrites(CodeBuilder builder, MethodModel method) {
        if (!method.methodName().equalsString("write")) {
            return;
        }
        if (method.methodType().equalsString("([BII)V")) {
            builder.aload(1).iload(2).iload(3).invokestatic(TALLY, "writes", TAKES_BYTES);
        } else if (method.methodType().equalsString("([B)V")) {
            builder.aload(1).iconst_0().aload(1).arraylength().invokestatic(TALLY, "writes", TAKES_BYTES);
        }
    }
}
