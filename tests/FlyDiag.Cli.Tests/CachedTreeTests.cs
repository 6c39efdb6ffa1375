using System.Runtime.Versioning;
using FlyDiag.Cli.Output;
using FlyDiag.Configuration;
using FlyDiag.Results.Model;
using FlyDiag.Workflows.Git;
using FlyDiag.Workflows.Releases;
using FlyDiag.Workflows.Revisions;

namespace FlyDiag.Cli.Tests;

public sealed class CachedTreeTests
{
    private static readonly string[] Names = ["a", "b", "d", "d/a", "d/e", "d/e/f", "g/h", "é space"];

    [Theory]
    [UnsupportedOSPlatform("windows")]
    [InlineData(1)]
    [InlineData(2)]
    public async Task Through_edits_renames_deletions_and_commits_it_equals_the_working_tree(int seed)
    {
        using var project = new ScriptedProject();
        using var tree = new ScratchFolder();
        var random = new Random(seed);
        var head = await project.CommitAsync("");
        var user = CheckoutOf(project.Folder.Root);
        var checkout = new TreeCheckout(
            user.Repository,
            new RemoteCopy(user.Repository, user.Context.Progress),
            tree.Root
        );

        UncommittedChanges applied = null;
        for (var step = 0; step < 30; step++)
        {
            var before = FilesOf(tree.Root).ToDictionary(file => file, file => WrittenOf(tree, file.Path));
            for (var edits = random.Next(1, 4); edits > 0; edits--)
            {
                Change(project.Folder, random);
            }

            head = random.Next(5) == 0 ? await project.CommitAsync("") : head;
            var started = DateTime.UtcNow.AddSeconds(-2);
            var changes = await UncommittedChanges.OfAsync(user, new CommitInfo { Id = head, Dirty = true }, default);
            applied = await changes.ApplyAsync(user, tree.Root, applied, () => checkout.SwitchToAsync(head, default));

            var files = FilesOf(tree.Root);
            Assert.Equal(FilesOf(project.Folder.Root), files);
            Assert.All(files.Where(file => file.Link is null), file =>
                Assert.True(
                    before.TryGetValue(file, out var written)
                        ? written == WrittenOf(tree, file.Path)
                        : WrittenOf(tree, file.Path) > started,
                    $"step {step}: a build would misjudge the age of {file.Path}"
                )
            );
        }
    }

    private static DateTime WrittenOf(ScratchFolder folder, string path) =>
        File.GetLastWriteTimeUtc(folder.PathOf(path));

    internal static UserCheckout CheckoutOf(string root)
    {
        var (config, progress) = (ConfigReader.Read(Path.Combine(root, "flydiag.toml")), new TerminalProgress());
        return new UserCheckout(
            new RevisionContext(config, Path.Combine(root, "reports"), progress, new Packages(root, progress)),
            new GitRepository(root)
        );
    }

    [UnsupportedOSPlatform("windows")]
    private static void Change(ScratchFolder folder, Random random)
    {
        var files = FilesOf(folder.Root).FindAll(file => Names.Contains(file.Path) && file.Link is null);
        var old = files.Count == 0 ? null : folder.PathOf(files[random.Next(files.Count)].Path);
        var kind = random.Next(old is null ? 2 : 6);
        if (kind == 5)
        {
            File.SetUnixFileMode(
                old,
                File.GetUnixFileMode(old)
                    ^ (UnixFileMode.UserExecute | UnixFileMode.GroupExecute | UnixFileMode.OtherExecute)
            );
            return;
        }

        var text = kind == 3 ? File.ReadAllText(old) : $"{random.Next(3)}";
        if (kind is 3 or 4)
        {
            File.Delete(old);
        }

        var name = Names[random.Next(Names.Length)];
        var path = folder.PathOf(name);
        foreach (
            var inTheWay in FilesOf(folder.Root)
                .Where(file => $"{name}/".StartsWith($"{file.Path}/", StringComparison.Ordinal))
        )
        {
            File.Delete(folder.PathOf(inTheWay.Path));
        }

        if (Directory.Exists(path))
        {
            Directory.Delete(path, recursive: true);
        }

        Directory.CreateDirectory(Path.GetDirectoryName(path));
        if (kind == 1)
        {
            File.CreateSymbolicLink(path, folder.PathOf(random.Next(2) == 0 ? "g" : "sample.py"));
        }
        else if (kind != 4)
        {
            // Old, as a restored file is. Each has its own time: git misses a change that keeps both size and time.
            File.SetLastWriteTimeUtc(folder.Write(name, text), DateTime.UnixEpoch.AddSeconds(random.Next(1, 1 << 30)));
        }
    }

    private static List<(string Path, string Link, string Text, bool Runs)> FilesOf(string root, string below = "") =>
        [
            .. from entry in new DirectoryInfo(Path.Combine(root, below))
                .GetFileSystemInfos()
                .OrderBy(one => one.Name, StringComparer.Ordinal)
            where entry.Name != ".git"
            let path = Path.Combine(below, entry.Name)
            from file in entry.LinkTarget is { } link ? [(path, link, null, false)]
            : entry is DirectoryInfo ? FilesOf(root, path)
            : [(path, null, File.ReadAllText(entry.FullName), entry.UnixFileMode.HasFlag(UnixFileMode.UserExecute))]
            select file,
        ];
}
