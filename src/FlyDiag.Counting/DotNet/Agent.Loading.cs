namespace FlyDiag.Counting.DotNet;

// This part has the harness rewrite the assemblies that the subject loads while it runs.
internal static partial class Agent
{
    /// <summary>The path of each original assembly, by the path of its rewritten copy.</summary>
    private static Dictionary<string, string> originals = null!;

    /// <summary>Asks the harness for the rewritten copy of an assembly that is loaded by its path.</summary>
    public static string CopyOf(string path)
    {
        if (folder is null || path is null || !Path.IsPathFullyQualified(path))
        {
            return path!;
        }

        var caller = Pause();
        var copy = AskForCopy(path);
        lock (typeof(Agent))
        {
            originals[copy] = path;
        }

        Resume(caller);
        return copy;
    }

    /// <summary>Returns the rewritten bytes of an assembly that is loaded from a stream or an array.</summary>
    public static ReadOnlySpan<byte> CopyOfImage(ReadOnlySpan<byte> image, ReadOnlySpan<byte> symbols)
    {
        if (folder is null)
        {
            return image;
        }

        var caller = Pause();
        var stem = Path.Combine(folder, Guid.NewGuid().ToString("N"));
        File.WriteAllBytes(stem + ".dll", image.ToArray());
        if (!symbols.IsEmpty)
        {
            File.WriteAllBytes(stem + ".pdb", symbols.ToArray());
        }

        var copy = File.ReadAllBytes(AskForCopy(stem + ".dll"));
        Resume(caller);
        return copy;
    }

    /// <summary>
    /// Returns the path of the original for the path of a rewritten copy. <c>Assembly.Location</c> is redirected here,
    /// because an assembly may look for files beside itself.
    /// </summary>
    public static string OriginalOf(string location)
    {
        lock (typeof(Agent))
        {
            return folder is not null && originals.TryGetValue(location, out var original) ? original : location;
        }
    }

    /// <summary>Writes a question file for the harness, waits for the answer, and returns the path in it.</summary>
    private static string AskForCopy(string path)
    {
        var stem = Path.Combine(folder!, Guid.NewGuid().ToString("N"));
        File.WriteAllText(stem + Draft, path);
        File.Move(stem + Draft, stem + Question);
        while (!File.Exists(stem + Answer) && Directory.Exists(folder))
        {
            Thread.Sleep(5);
        }

        return File.ReadAllText(stem + Answer);
    }
}
