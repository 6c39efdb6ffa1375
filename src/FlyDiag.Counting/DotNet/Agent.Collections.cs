using System.Runtime.InteropServices;

namespace FlyDiag.Counting.DotNet;

// This part keeps the garbage collector from changing a count. A collection empties caches that are held by weak
// references, and the subject then works to fill them again. The agent therefore keeps the target of every weak
// reference alive until the next case. All other garbage is collected as usual, so that a file of any size can be
// counted.
internal static partial class Agent
{
    /// <summary>
    /// If the heap grows beyond this size, the agent releases the targets that it holds. Any effect of that on the
    /// count shows as a disagreement between launches.
    /// </summary>
    private const long MostHeapBytes = 2L << 30;

    /// <summary>The size of the heap is checked once in this many calls of <see cref="Hold"/>.</summary>
    private const int HeapCheckInterval = 256;

    /// <summary>
    /// The size of one link of the list, which is an array of two references. The links are subtracted from the bytes
    /// that the subject has allocated.
    /// </summary>
    private const int LinkBytes = 40;

    /// <summary>
    /// The head of a linked list of the held objects. Each link has a target and the next link. It grows during a
    /// pass, where the instructions of a <c>List</c> would be added to the subject's count.
    /// </summary>
    private static object?[]? heldObjects;

    private static long holds;

    /// <summary>
    /// Keeps an object alive. The counter's copy of .NET's class library calls this with the target of every weak
    /// reference.
    /// </summary>
    public static void Hold(object? target)
    {
        var isCounting = folder is not null;
        if (!isCounting || target is null)
        {
            return;
        }

        lock (typeof(Agent))
        {
            var isTooLarge = ++holds % HeapCheckInterval == 0 && GC.GetTotalMemory(false) > MostHeapBytes;
            heldObjects = [target, isTooLarge ? null : heldObjects];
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

    /// <summary>Empties the list of held objects, and returns a weak handle to each of them.</summary>
    private static List<nint> Release()
    {
        var handles = new List<nint>();
        lock (typeof(Agent))
        {
            for (; heldObjects is not null; heldObjects = (object?[]?)heldObjects[1])
            {
                handles.Add(GCHandle.ToIntPtr(GCHandle.Alloc(heldObjects[0], GCHandleType.Weak)));
            }
        }

        return handles;
    }
}
