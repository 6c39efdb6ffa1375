using System.Text.RegularExpressions;
using FlyDiag.Input;
using FlyDiag.Measuring;
using FlyDiag.Measuring.Processes;
using FlyDiag.Results;

namespace FlyDiag.Workflows.Revisions;

/// <summary>
/// The <c>npm ci</c> at the start of a build. Revisions with the same lock file get a copy of what it installed.
/// </summary>
/// <param name="Rest">What follows in the build; null for nothing.</param>
internal sealed partial record SharedInstall(string Root, string Command, string? Rest, string Key)
{
    private const int InstallsKept = 3;
    private const string Packages = "node_modules";

    /// <summary>npm's own list of what is installed, which changes if a build adds or prunes a package.</summary>
    private const string Contents = ".package-lock.json";
    private const string KeyFile = ".flydiag-install";

    private static readonly string[] Inputs = ["package.json", "package-lock.json", "npm-shrinkwrap.json", ".npmrc"];

    /// <summary>
    /// Null where the build begins otherwise, or the install may depend on the revision's other files.
    /// </summary>
    public static SharedInstall? Of(string build, string root, IReadOnlyDictionary<string, string> environment)
    {
        var texts = Array.ConvertAll(Inputs, name =>
            Path.Combine(root, name) is var path && File.Exists(path) ? File.ReadAllText(path) : ""
        );
        if (
            Opening().Match(build) is not { Success: true } match
            || OwnScript().IsMatch(texts[0])
            || texts.Any(LocalPackage().IsMatch)
            || File.Exists(Path.Combine(root, "binding.gyp"))
            || ProgramPath.Find("node", root, environment.GetValueOrDefault("PATH")) is not { } node
        )
        {
            return null;
        }

        var command = match.Groups["install"].Value;
        var variables = environment.Select(variable => variable.ToString().Replace(root, "", StringComparison.Ordinal));
        var key = Fingerprints.Of(
            command,
            texts,
            variables,
            Folders.Real(node),
            File.GetLastWriteTimeUtc(Folders.Real(node))
        );
        return new SharedInstall(
            root,
            command,
            match.Groups["rest"] is { Success: true } rest ? rest.Value : null,
            key
        );
    }

    /// <param name="run">Runs a line in the revision's shell.</param>
    public async Task<SubjectFailure?> BuildAsync(
        Func<string, Task<SubjectFailure?>> run,
        Action<string> note,
        CancellationToken cancellation
    ) => await InstallAsync(run, note, cancellation) ?? (Rest is null ? null : await run(Rest));

    private async Task<SubjectFailure?> InstallAsync(
        Func<string, Task<SubjectFailure?>> run,
        Action<string> note,
        CancellationToken cancellation
    )
    {
        var (kept, own) = (UserCache.PathOf($"installs/{Key}"), Path.Combine(Root, Packages));
        using var alone = await UserCache.LockAsync(kept, cancellation);
        if (File.Exists(Path.Combine(kept, KeyFile)))
        {
            note($"  '{Command}' is not run again: another revision has installed the same lock file");
            Directory.SetLastWriteTimeUtc(kept, DateTime.UtcNow);
            if (StateOf(own) != StateOf(kept))
            {
                Copy(kept, own);
            }

            return null;
        }

        var failure = await run(Command);
        if (failure is null && Directory.Exists(own))
        {
            Copy(own, kept);
            File.WriteAllText(Path.Combine(own, KeyFile), Key);

            // Last, so that a copy which was cut short is not used.
            File.WriteAllText(Path.Combine(kept, KeyFile), Key);
            RemoveOldest(Path.GetDirectoryName(kept)!);
        }

        return failure;
    }

    private static (string, string) StateOf(string packages) =>
        (TreeState.Digest(Path.Combine(packages, KeyFile)), TreeState.Digest(Path.Combine(packages, Contents)));

    /// <summary>Not by hard links, through which one revision's build would change the others' packages.</summary>
    private static void Copy(string from, string to)
    {
        if (Directory.Exists(to))
        {
            Directory.Delete(to, recursive: true);
        }

        Directory.CreateDirectory(to);
        foreach (var entry in new DirectoryInfo(from).GetFileSystemInfos())
        {
            var copy = Path.Combine(to, entry.Name);
            if (entry.LinkTarget is { } target)
            {
                File.CreateSymbolicLink(copy, target);
            }
            else if (entry is FileInfo file)
            {
                file.CopyTo(copy);
            }
            else
            {
                Copy(entry.FullName, copy);
            }
        }
    }

    private static void RemoveOldest(string folder)
    {
        foreach (
            var old in Directory
                .GetDirectories(folder)
                .OrderByDescending(Directory.GetLastWriteTimeUtc)
                .Skip(InstallsKept)
        )
        {
            using var idle = UserCache.TryLock(old);
            if (idle is not null)
            {
                File.Delete(Path.Combine(old, KeyFile));
                Directory.Delete(old, recursive: true);
            }
        }
    }

    [GeneratedRegex(@"\A\s*(?<install>npm ci( +--(?!prefix)[\w=-]+)*)\s*(&&(?<rest>.+))?\z", RegexOptions.Singleline)]
    private static partial Regex Opening();

    /// <summary>npm runs these as a part of the install, and they may build or patch anything.</summary>
    [GeneratedRegex(
        """
            "((pre|post)?(install|prepare)|prepublish|dependencies)"\s*:\s*"
            """
    )]
    private static partial Regex OwnScript();

    [GeneratedRegex(
        """
            "workspaces"|"file:|"link"\s*:\s*true
            """
    )]
    private static partial Regex LocalPackage();
}
