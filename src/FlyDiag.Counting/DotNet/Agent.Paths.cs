using System.Runtime.CompilerServices;

namespace FlyDiag.Counting.DotNet;

// This part keeps each thread's tree of calls. A node is one method under one chain of callers. Own methods all have
// nodes. A library has one where own code calls it, and that node takes all that the library does for this call.
// A library's method that runs without an own caller has a node directly under the root.
internal static unsafe partial class Agent
{
    /// <summary>A node has this many 64-bit fields. The thread's header takes the place of node 0.</summary>
    public const int NodeLength = 4;

    /// <summary>The root takes what runs outside any of the subject's methods, such as the thread pool.</summary>
    public const int Root = 1;

    /// <summary>These are the places of the 64-bit fields of the header.</summary>
    public const int Running = 0,
        Previous = 1,
        NodeCount = 2,
        UnderRoot = 3;

    /// <summary>These are the places of the 64-bit fields of a node.</summary>
    public const int Work = 0,
        Calls = 1;

    /// <summary>These are the places of the 32-bit fields that follow them.</summary>
    public const int Parent = 4,
        Code = 5,
        FirstChild = 6,
        NextSibling = 7;

    /// <summary>A method's code is its number times this, and one more if it is own code.</summary>
    public const int CodeStep = 2;

    /// <summary>Beyond this many nodes, a new call counts for its method without its callers.</summary>
    private const int MostPaths = 1 << 19;

    private const int MostMethods = 1 << 21;

    /// <summary>This is address space only, since memory is taken as nodes are used.</summary>
    private const int TreeBytes = (MostPaths + MostMethods) * NodeLength * sizeof(long);

    /// <summary>
    /// Makes a method the running one, and gives the header, which also holds the node to go back to.
    /// </summary>
    /// <remarks>Inlined, this and <see cref="Visit"/> would double the time to compile the subject.</remarks>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static long* Enter(int code)
    {
        var tree = Tree();
        tree[Previous] = tree[Running];
        tree[Running] = (long)NodeOf(tree, code);
        return tree;
    }

    /// <summary>Gives the node of a method that calls nothing, and so need not become the running one.</summary>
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
        var place = (int*)tree[UnderRoot] + (code / CodeStep);
        if (*place == 0)
        {
            *place = AddNode(tree, Root, code);
        }

        return Called(tree, *place);
    }

    private static long* NodeUnder(long* tree, int* running, int code)
    {
        for (var child = running[FirstChild]; child != 0; child = FieldsOf(tree, child)[NextSibling])
        {
            if (FieldsOf(tree, child)[Code] == code)
            {
                return Called(tree, child);
            }
        }

        // A recursion goes back to the node at which it began, so that the tree stays small.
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
        return Called(tree, added);
    }

    private static int AddNode(long* tree, int parent, int code)
    {
        var index = (int)tree[NodeCount];
        FieldsOf(tree, index)[Parent] = parent;
        FieldsOf(tree, index)[Code] = code;
        tree[NodeCount]++;
        return index;
    }

    private static long* Called(long* tree, int index)
    {
        var node = (long*)FieldsOf(tree, index);
        node[Calls]++;
        return node;
    }

    private static int* FieldsOf(long* tree, int index) => (int*)(tree + (index * NodeLength));
}
