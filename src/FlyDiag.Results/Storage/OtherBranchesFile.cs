namespace FlyDiag.Results.Storage;

/// <summary>
/// The file that lists the stored commits which are not ancestors of the branch that was measured last. The pages
/// cannot ask git, so they use this list to leave those commits out of the history. Without the file, they show every
/// commit.
/// </summary>
internal static class OtherBranchesFile
{
    public static HashSet<string> Read(RunStore store) =>
        File.Exists(PathIn(store)) ? [.. File.ReadLines(PathIn(store)).Select(line => line.Trim())] : [];

    public static void Write(RunStore store, IEnumerable<string> commits)
    {
        var text = string.Concat(commits.Order(StringComparer.Ordinal).Select(id => $"{id}\n"));
        if (text.Length > 0 || File.Exists(PathIn(store)))
        {
            AtomicFile.Write(PathIn(store), text);
        }
    }

    private static string PathIn(RunStore store) => Path.Combine(store.Root, "other-branches.txt");
}
