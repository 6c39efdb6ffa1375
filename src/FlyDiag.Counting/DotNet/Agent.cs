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
/// Each thread has slots of its own, so no count is lost to a race. The first slot holds the address of the running
/// method's slot, to which the class library adds. The second takes what runs outside any of the subject's methods,
/// such as the thread pool, and is never read. The slots are a mapped file, so they outlast a process that is killed.
/// </remarks>
internal static unsafe partial class Agent
{
    public const string FolderVariable = "FLYDIAG_COUNTS";

    /// <summary>
    /// How the files in that folder end. All but questions and answers are named by the process's id.
    /// </summary>
    public const string Pipe = ".pipe",
        Report = ".report",
        Modules = ".modules",
        SlotsOfThread = ".slots",
        Question = ".question",
        Answer = ".answer";

    public const int Reserved = 2;

    /// <summary>The harness writes one of these to the pipe, and the agent answers each with a report.</summary>
    public const byte ReportOnly = 0,
        CollectFirst = 1;

    private const string Draft = ".draft";

    /// <summary>These are PROT_READ | PROT_WRITE and MAP_SHARED, on Linux and macOS alike.</summary>
    private const int ReadAndWrite = 3,
        Shared = 1;

    /// <summary>Address space only: memory is taken as slots are used.</summary>
    private const int MostSlots = 1 << 21;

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
    private static List<nint> slotsOfThreads = null!;
    private static HashSet<long> markers = null!;

    /// <summary>Gives a rewritten assembly its slots, and returns the offset of the first in bytes.</summary>
    public static int Register(string key, int methods)
    {
        lock (typeof(Agent))
        {
            if (used == 0)
            {
                Start();
            }

            if (used + methods > MostSlots)
            {
                throw new InvalidOperationException("flydiag cannot count this many methods.");
            }

            used += methods;
            if (folder is not null)
            {
                var caller = Pause();
                File.AppendAllText(PathOf(Modules), key + " " + methods.ToString(CultureInfo.InvariantCulture) + "\n");
                *Slots() = caller;
            }

            return (used - methods) * sizeof(long);
        }
    }

    /// <summary>Called by each of the subject's methods. Inlined, it would double the time to compile them.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static long* Slots()
    {
        var slots = own;
        return slots != null ? slots : Adopt();
    }

    /// <summary>Called by each of the class library's methods, from the runtime's first instruction on.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static long* CallersSlot()
    {
        var slots = own;
        fixed (long* unread = &nowhere)
        {
            return slots != null ? *(long**)slots : unread;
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
                workAtMarker = 0;
                for (var slot = Reserved; slot < used; slot++)
                {
                    workAtMarker += Sum(slot);
                }
            }
        }

        *Slots() = caller;
    }

    private static void Start()
    {
        used = Reserved;
        rangeKey = Encoding.UTF8.GetBytes("\"range\"");
        markerPrefix = Encoding.UTF8.GetBytes(Marker.Prefix);
        threads = new List<Thread>();
        slotsOfThreads = new List<nint>();
        markers = new HashSet<long>();
        originals = new Dictionary<string, string>();
        folder = Environment.GetEnvironmentVariable(FolderVariable);
        if (folder is not null && MakeFifo((byte*)Marshal.StringToCoTaskMemUTF8(PathOf(Pipe)), 0b110_000_000) == 0)
        {
            AppDomain.CurrentDomain.ProcessExit += new EventHandler(OnExit);
            new Thread(new ThreadStart(Serve)) { IsBackground = true }.UnsafeStart();
        }
    }

    /// <summary>A new thread goes on with the slots of one that has ended, since only their sum is read.</summary>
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
                slotsOfThreads.Add(NewSlots(index));
            }

            threads[index] = Thread.CurrentThread;
            var slots = (long*)slotsOfThreads[index];
            *slots = (long)(slots + 1);
            return own = slots;
        }
    }

    private static nint NewSlots(int index)
    {
        if (folder is null)
        {
            return (nint)NativeMemory.AllocZeroed(MostSlots, sizeof(long));
        }

        using var file = new FileStream(
            PathOf("." + index.ToString(CultureInfo.InvariantCulture) + SlotsOfThread),
            FileMode.Create,
            FileAccess.ReadWrite,
            FileShare.ReadWrite,
            0
        );
        file.SetLength(MostSlots * sizeof(long));
        var slots = MapFile(
            0,
            MostSlots * sizeof(long),
            ReadAndWrite,
            Shared,
            (int)file.SafeFileHandle.DangerousGetHandle(),
            0
        );
        return slots != -1 ? slots : throw new IOException("flydiag cannot map a file for its counts.");
    }

    /// <summary>Keeps the agent's use of the class library out of the count. Returns what to put back.</summary>
    private static long Pause()
    {
        var slots = Slots();
        var caller = *slots;
        *slots = (long)(slots + 1);
        return caller;
    }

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

    private static long Sum(int slot)
    {
        var sum = 0L;
        for (var thread = 0; thread < slotsOfThreads.Count; thread++)
        {
            sum += ((long*)slotsOfThreads[thread])[slot];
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
