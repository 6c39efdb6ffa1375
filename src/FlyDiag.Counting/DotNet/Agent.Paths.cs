using System.Runtime.CompilerServices;

namespace FlyDiag.Counting.DotNet;

// This part maintains each thread's call tree. A node is one method under one chain of callers. Every method of the
// user's own code gets nodes. A library method gets a node where own code calls it, and that node receives all the work
// that the library does for the call. A library method that runs without a caller in own code gets a node directly
// under the root.
internal static unsafe partial class Agent
{
    /// <summary>The size of a node in 64-bit fields. The thread's header takes the place of node 0.</summary>
    public const int NodeLength = 4;

    /// <summary>
    /// The index of the root node, which receives the work outside any of the subject's methods, such as the thread
    /// pool's.
    /// </summary>
    public const int Root = 1;

    /// <summary>
    /// The indexes of the header's 64-bit fields. They hold the address of the running node, the address of the node
    /// that was running before the latest <see cref="Enter"/>, the number of nodes, and the address of a table that
    /// finds a method's node directly under the root.
    /// </summary>
    public const int Running = 0,
        Previous = 1,
        NodeCount = 2,
        UnderRoot = 3;

    /// <summary>The indexes of a node's 64-bit fields.</summary>
    public const int Work = 0,
        Calls = 1;

    /// <summary>The indexes of a node's 32-bit fields, which follow its 64-bit fields.</summary>
    public const int Parent = 4,
        Code = 5,
        FirstChild = 6,
        NextSibling = 7;

    /// <summary>
    /// A method is identified by a code, which is the method's number times this step, plus one if the method belongs
    /// to the user's own code.
    /// </summary>
    public const int CodeStep = 2;

    /// <summary>
    /// Once a tree has this many nodes, a call on a new path is counted for its method without its callers.
    /// </summary>
    private const int MostPaths = 1 << 19;

    private const int MostMethods = 1 << 21;

    /// <summary>The size of a tree. It reserves only address space, since memory is taken as nodes are used.</summary>
    private const int TreeBytes = (MostPaths + MostMethods) * NodeLength * sizeof(long);

    /// <summary>
    /// Makes a method the running one, and returns the thread's header, which also holds the node to restore when the
    /// method returns.
    /// </summary>
    /// <remarks>Inlining this method and <see cref="Visit"/> would double the time to compile the subject.</remarks>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static long* Enter(int code)
    {
        var tree = Tree();
        tree[Previous] = tree[Running];
        tree[Running] = (long)NodeOf(tree, code);
        return tree;
    }

    /// <summary>
    /// Returns the node of a method that calls nothing, and so does not need to become the running one.
    /// </summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static long* Visit(int code) => NodeOf(Tree(), code);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static long* NodeOf(long* tree, int code)
    {
        var running = (int*)tree[Running];
        var isInLibrary = running[Code] % CodeStep == 0;
        if (isInLibrary && running[Parent] == Root)
        {
            return NodeUnderRoot(tree, code);
        }

        return isInLibrary && code % CodeStep == 0 ? (long*)running : NodeUnder(tree, running, code);
    }

    private static long* NodeUnderRoot(long* tree, int code)
    {
        var slot = (int*)tree[UnderRoot] + (code / CodeStep);
        if (*slot == 0)
        {
            *slot = AddNode(tree, Root, code);
        }

        return CountCall(tree, *slot);
    }

    private static long* NodeUnder(long* tree, int* running, int code)
    {
        for (var child = running[FirstChild]; child != 0; child = FieldsOf(tree, child)[NextSibling])
        {
            if (FieldsOf(tree, child)[Code] == code)
            {
                return CountCall(tree, child);
            }
        }

        // A recursive call of own code reuses the node at which the recursion began, so that the tree stays small.
        var index = (int)(((long*)running - tree) / NodeLength);
        for (var caller = index; caller != Root; caller = FieldsOf(tree, caller)[Parent])
        {
            if (FieldsOf(tree, caller)[Code] == code && code % CodeStep != 0)
            {
                return (long*)FieldsOf(tree, caller);
            }
        }

        if (tree[NodeCount] >= MostPaths)
        {
            return NodeUnderRoot(tree, code);
        }

        var added = AddNode(tree, index, code);
        FieldsOf(tree, added)[NextSibling] = running[FirstChild];
        running[FirstChild] = added;
        return CountCall(tree, added);
    }

    private static int AddNode(long* tree, int parent, int code)
    {
        var index = (int)tree[NodeCount];
        FieldsOf(tree, index)[Parent] = parent;
        FieldsOf(tree, index)[Code] = code;
        tree[NodeCount]++;
        return index;
    }

    private static long* CountCall(long* tree, int index)
    {
        var node = (long*)FieldsOf(tree, index);
        node[Calls]++;
        return node;
    }

    private static int* FieldsOf(long* tree, int index) => (int*)(tree + (index * NodeLength));
}
