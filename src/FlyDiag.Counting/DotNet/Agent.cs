using System.Globalization;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using FlyDiag.Measuring.Scenarios;

namespace FlyDiag.Counting.DotNet;

/// <summary>
/// Holds the counts inside the subject's process. This class never runs in the harness: <see cref="AgentCopier"/>
/// copies it into the subject's System.Private.CoreLib. It may therefore use only that assembly as .NET 8 has it, and
/// no lambda, nested type or UTF-8 literal. Its static constructor is not copied, so all fields start with their
/// default values.
/// </summary>
/// <remarks>
/// Each thread has a call tree of its own, so no count is lost to a race. The class library adds its work to the node
/// of the running method. A tree is a memory-mapped file, so it survives if the process is killed.
/// </remarks>
internal static unsafe partial class Agent
{
    /// <summary>The environment variable that names the folder which the agent shares with the harness.</summary>
    public const string FolderVariable = "FLYDIAG_COUNTS";

    /// <summary>
    /// The environment variable that lists the assemblies of the user's own code, each between slashes.
    /// </summary>
    public const string OwnAssembliesVariable = "FLYDIAG_OWN_ASSEMBLIES";

    /// <summary>In the list of modules, this key marks a line that names an analyzer instead of an assembly.</summary>
    public const string AnalyzerKey = "analyzer";

    /// <summary>
    /// The extensions of the files in the shared folder. Except for questions and answers, each file's name starts with
    /// the id of its process.
    /// </summary>
    public const string Pipe = ".pipe",
        Report = ".report",
        Modules = ".modules",
        TreeOfThread = ".tree",
        Question = ".question",
        Answer = ".answer";

    /// <summary>The requests that the harness writes to the pipe. The agent answers each with a report.</summary>
    public const byte ReportOnly = 0,
        CollectFirst = 1;

    private const string Draft = ".draft";

    /// <summary>The values of PROT_READ | PROT_WRITE and of MAP_SHARED, which are equal on Linux and macOS.</summary>
    private const int ReadAndWrite = 3,
        Shared = 1;

    /// <summary>
    /// The number of letters by which a marker is recognised. They follow the first letter after the prefix, which is
    /// the only letter in which a marker differs from its twin, the second name of the same sample.
    /// </summary>
    private const int MarkerEndingLength = 7;

    [ThreadStatic]
    private static long* threadTree;

    /// <summary>Receives the class library's work on a thread that has no tree yet. Nothing reads the sum.</summary>
    private static long discardedWork;

    private static string? folder;
    private static int methodCount;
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

            if (methodCount + methods > MostMethods)
            {
                throw new InvalidOperationException("flydiag cannot count this many methods.");
            }

            methodCount += methods;
            var caller = Pause();
            var ownAssemblies = Environment.GetEnvironmentVariable(OwnAssembliesVariable) ?? "";
            var isOwn = key == AnalyzerKey || ownAssemblies.Contains("/" + name + "/", StringComparison.Ordinal);
            if (folder is not null)
            {
                File.AppendAllText(PathOf(Modules), key + " " + name + "\n");
            }

            Resume(caller);
            return ((methodCount - methods) * CodeStep) + (isOwn ? 1 : 0);
        }
    }

    /// <summary>Returns the code under which Roslyn's calls of this analyzer are counted.</summary>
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

    /// <summary>
    /// Returns the node to which the class library adds its work. Every rewritten method of the class library calls
    /// this, from the runtime's first instruction on, and so before the agent has started.
    /// </summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static long* RunningNode()
    {
        var tree = threadTree;
        fixed (long* discarded = &discardedWork)
        {
            return tree != null ? (long*)tree[Running] : discarded;
        }
    }

    /// <summary>
    /// Receives everything that the subject writes to the console, and records the work done so far when a diagnostic
    /// has a new marker.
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
        var tree = threadTree;
        return tree != null ? tree : AdoptTree();
    }

    /// <summary>
    /// Assigns a tree to the current thread. A new thread reuses the tree of a thread that has ended, since only the
    /// sum of the trees is read.
    /// </summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static long* AdoptTree()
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
            return threadTree = tree;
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

    /// <summary>
    /// Keeps the agent's own use of the class library out of the count. Returns the node that was running, which must
    /// be passed to <see cref="Resume"/>.
    /// </summary>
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
        // A diagnostic has the JSON key "range". A copy of it in a log message does not match, since its quotes are
        // escaped.
        if (bytes.IndexOf(rangeKey) < 0)
        {
            return false;
        }

        var isNew = false;
        while (
            bytes.IndexOf(markerPrefix) is >= 0 and var at
            && bytes.Length > at + markerPrefix.Length + MarkerEndingLength
        )
        {
            bytes = bytes.Slice(at + markerPrefix.Length);
            if (bytes.Slice(0, MarkerEndingLength + 1).IndexOfAnyExceptInRange((byte)'a', (byte)'z') < 0)
            {
                // The shift drops the first letter, so that a marker and its twin are equal.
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
