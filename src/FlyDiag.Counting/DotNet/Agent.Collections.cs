using System.Runtime.InteropServices;

namespace FlyDiag.Counting.DotNet;

// This part keeps the collector from moving a count. A collection empties caches that are held weakly, and the subject
// then works to fill them again. So whatever is held weakly is kept until the next case. All other garbage is
// collected as usual, which lets a file of any size be counted.
internal static partial class Agent
{
    /// <summary>With a larger heap the weak references are weak again, and the launches show what that does.</summary>
    private const long MostHeapBytes = 2L << 30;

    private const int HoldsBetweenChecks = 256;

    /// <summary>This is the size of an array of two references.</summary>
    private const int LinkBytes = 40;

    /// <summary>Each link has a target and the next link. A list would run counted code of the class library.</summary>
    private static object?[]? held;

    private static long holds;

    /// <summary>Is called with the target of every weak reference.</summary>
    public static void Hold(object? target)
    {
        if (folder is null || target is null)
        {
            return;
        }

        lock (typeof(Agent))
        {
            var isTooLarge = ++holds % HoldsBetweenChecks == 0 && GC.GetTotalMemory(false) > MostHeapBytes;
            held = [target, isTooLarge ? null : held];
        }
    }

    /// <summary>Frees what earlier cases have left, and goes on holding what the subject still uses.</summary>
    private static void CollectAndHoldSurvivors()
    {
        var handles = Release();
        GC.Collect();
        for (var index = 0; index < handles.Count; index++)
        {
            var handle = GCHandle.FromIntPtr(handles[index]);
            Hold(handle.Target);
            handle.Free();
        }
    }

    private static List<nint> Release()
    {
        var handles = new List<nint>();
        lock (typeof(Agent))
        {
            for (; held is not null; held = (object?[]?)held[1])
            {
                handles.Add(GCHandle.ToIntPtr(GCHandle.Alloc(held[0], GCHandleType.Weak)));
            }
        }

        return handles;
    }
}
