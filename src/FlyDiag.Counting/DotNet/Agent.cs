using System.Globalization;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using FlyDiag.Measuring.Scenarios;

namespace FlyDiag.Counting.DotNet;

/// <summary>
/// Holds the counts inside the subject. It never runs in the harness: <see cref="AgentCopier"/> copies it into the
/// subject's System.Private.CoreLib. So it uses only that assembly as .NET 8 has it, and no lambda, nested type or
/// UTF-8 literal. Its static constructor is left out, so fields start empty.
/// </summary>
/// <remarks>
/// Each thread has a tree of calls of its own, so no count is lost to a race. The class library adds to the node that
/// is running. A tree is a mapped file, so it outlasts a process that is killed.
/// </remarks>
internal static unsafe partial class Agent
{
    public const string FolderVariable = "FLYDIAG_COUNTS";

    /// <summary>This variable has the names of the own assemblies, each between slashes.</summary>
    public const string OwnVariable = "FLYDIAG_OWN_ASSEMBLIES";

    /// <summary>In the list of modules, this stands before the name of an analyzer.</summary>
    public const string AnalyzerKey = "analyzer";

    /// <summary>
    /// How the files in that folder end. All but questions and answers are named by the process's id.
    /// </summary>
    public const string Pipe = ".pipe",
        Report = ".report",
        Modules = ".modules",
        TreeOfThread = ".tree",
        Question = ".question",
        Answer = ".answer";

    /// <summary>The harness writes one of these to the pipe, and the agent answers each with a report.</summary>
    public const byte ReportOnly = 0,
        CollectFirst = 1;

    private const string Draft = ".draft";

    /// <summary>These are PROT_READ | PROT_WRITE and MAP_SHARED, on Linux and macOS alike.</summary>
    private const int ReadAndWrite = 3,
        Shared = 1;

    /// <summary>A marker and its twin differ only before these letters.</summary>
    private const int MarkerEnding = 7;

    [ThreadStatic]
    private static long* own;

    private static long nowhere;
    private static string? folder;
    private static int used;
    private static long workAtMarker;
    private static byte[] rangeKey = null!;
    private static byte[] markerPrefix = null!;
    private static List<Thread> threads = null!;
    private static List<nint> trees = null!;
    private static Dictionary<Type, int> analyzers = null!;
    private static HashSet<long> markers = null!;

    /// <summary>Numbers the methods of a rewritten assembly, and returns the code of the first.</summary>
    public static int Register(string key, string name, int methods)
    {
        lock (typeof(Agent))
        {
            if (trees is null)
            {
                Start();
            }

            if (used + methods > MostMethods)
            {
                throw new InvalidOperationException("flydiag cannot count this many methods.");
            }

            used += methods;
            var caller = Pause();
            var ownAssemblies = Environment.GetEnvironmentVariable(OwnVariable) ?? "";
            var isOwn = key == AnalyzerKey || ownAssemblies.Contains("/" + name + "/", StringComparison.Ordinal);
            if (folder is not null)
            {
                File.AppendAllText(PathOf(Modules), key + " " + name + "\n");
            }

            Resume(caller);
            return ((used - methods) * CodeStep) + (isOwn ? 1 : 0);
        }
    }

    /// <summary>Gives the code under which Roslyn's calls of this analyzer are counted.</summary>
    public static int CodeOfAnalyzer(object analyzer)
    {
        lock (typeof(Agent))
        {
            var caller = Pause();
            if (!analyzers.TryGetValue(analyzer.GetType(), out var code))
            {
                analyzers[analyzer.GetType()] = code = Register(AnalyzerKey, analyzer.GetType().ToString(), 1);
            }

            Resume(caller);
            return code;
        }
    }

    /// <summary>Called by each of the class library's methods, from the runtime's first instruction on.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static long* RunningNode()
    {
        var tree = own;
        fixed (long* unread = &nowhere)
        {
            return tree != null ? (long*)tree[Running] : unread;
        }
    }

    /// <summary>
    /// Sees all that goes to the console, and notes the work so far when a diagnostic has a new marker.
    /// </summary>
    public static void Writing(ReadOnlySpan<byte> bytes)
    {
        if (folder is null)
        {
            return;
        }

        var caller = Pause();
        lock (typeof(Agent))
        {
            if (HasNewMarker(bytes))
            {
                workAtMarker = WorkSoFar();
            }
        }

        Resume(caller);
    }

    private static void Start()
    {
        rangeKey = Encoding.UTF8.GetBytes("\"range\"");
        markerPrefix = Encoding.UTF8.GetBytes(Marker.Prefix);
        threads = new List<Thread>();
        trees = new List<nint>();
        analyzers = new Dictionary<Type, int>();
        markers = new HashSet<long>();
        originals = new Dictionary<string, string>();
        folder = Environment.GetEnvironmentVariable(FolderVariable);
        if (folder is not null && MakeFifo((byte*)Marshal.StringToCoTaskMemUTF8(PathOf(Pipe)), 0b110_000_000) == 0)
        {
            AppDomain.CurrentDomain.ProcessExit += new EventHandler(OnExit);
            new Thread(new ThreadStart(Serve)) { IsBackground = true }.UnsafeStart();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static long* Tree()
    {
        var tree = own;
        return tree != null ? tree : Adopt();
    }

    /// <summary>A new thread goes on with the tree of one that has ended, since only their sum is read.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static long* Adopt()
    {
        lock (typeof(Agent))
        {
            var index = 0;
            while (index < threads.Count && threads[index].IsAlive)
            {
                index++;
            }

            if (index == threads.Count)
            {
                threads.Add(Thread.CurrentThread);
                var added = (long*)NewTree(index);
                added[UnderRoot] = (long)NativeMemory.AllocZeroed(MostMethods, sizeof(int));
                added[NodeCount] = Root;
                AddNode(added, Root, code: 0);
                trees.Add((nint)added);
            }

            threads[index] = Thread.CurrentThread;
            var tree = (long*)trees[index];
            tree[Running] = (long)FieldsOf(tree, Root);
            return own = tree;
        }
    }

    private static nint NewTree(int index)
    {
        if (folder is null)
        {
            return (nint)NativeMemory.AllocZeroed(TreeBytes);
        }

        using var file = new FileStream(
            PathOf("." + index.ToString(CultureInfo.InvariantCulture) + TreeOfThread),
            FileMode.Create,
            FileAccess.ReadWrite,
            FileShare.ReadWrite,
            0
        );
        file.SetLength(TreeBytes);
        var tree = MapFile(0, TreeBytes, ReadAndWrite, Shared, (int)file.SafeFileHandle.DangerousGetHandle(), 0);
        return tree != -1 ? tree : throw new IOException("flydiag cannot map a file for its counts.");
    }

    /// <summary>Keeps the agent's use of the class library out of the count. Returns what to put back.</summary>
    private static long Pause()
    {
        var tree = Tree();
        var caller = tree[Running];
        tree[Running] = (long)FieldsOf(tree, Root);
        return caller;
    }

    private static void Resume(long caller) => Tree()[Running] = caller;

    private static bool HasNewMarker(ReadOnlySpan<byte> bytes)
    {
        // In a logged message, the quotes would be escaped.
        if (bytes.IndexOf(rangeKey) < 0)
        {
            return false;
        }

        var isNew = false;
        while (bytes.IndexOf(markerPrefix) is >= 0 and var at && bytes.Length > at + markerPrefix.Length + MarkerEnding)
        {
            bytes = bytes.Slice(at + markerPrefix.Length);
            if (bytes.Slice(0, MarkerEnding + 1).IndexOfAnyExceptInRange((byte)'a', (byte)'z') < 0)
            {
                isNew |= markers.Add(BitConverter.ToInt64(bytes) >> 8);
            }
        }

        return isNew;
    }

    private static long WorkSoFar()
    {
        var sum = 0L;
        for (var thread = 0; thread < trees.Count; thread++)
        {
            var tree = (long*)trees[thread];
            for (var node = Root + 1; node < tree[NodeCount]; node++)
            {
                sum += tree[(node * NodeLength) + Work];
            }
        }

        return sum;
    }

    private static string PathOf(string ending) =>
        Path.Combine(folder!, Environment.ProcessId.ToString(CultureInfo.InvariantCulture) + ending);

    [DllImport("libc", EntryPoint = "mkfifo")]
    private static extern int MakeFifo(byte* path, uint mode);

    [DllImport("libc", EntryPoint = "mmap")]
    private static extern nint MapFile(nint address, nuint length, int protection, int flags, int file, long offset);
}
