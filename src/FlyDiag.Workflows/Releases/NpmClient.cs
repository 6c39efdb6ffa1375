using System.Globalization;
using System.Text.Json;
using System.Text.RegularExpressions;
using FlyDiag.Input;
using FlyDiag.Measuring;
using FlyDiag.Measuring.Lsp;

namespace FlyDiag.Workflows.Releases;

/// <summary>
/// Lists the versions of an npm package, and installs each with the dependencies that existed when it was published.
/// </summary>
internal sealed partial class NpmClient(string name, ClientProgram npm) : IPackageClient
{
    private const string Settings = ".npmrc";
    private const string Manifest = "package.json";

    /// <summary>
    /// Dependencies that were published up to this long after a release are still accepted. The packages of a release
    /// are published one after another, and the dependencies do not always come first.
    /// </summary>
    private static readonly TimeSpan PublishingMargin = TimeSpan.FromHours(1);

    /// <summary>The text of a <c>package.json</c> that holds only the user's <c>allowScripts</c> setting.</summary>
    public string Recipe => field ??= ReadScriptPolicy();

    public async Task<IReadOnlyList<PublishedVersion>> VersionsAsync(CancellationToken cancellation)
    {
        var package = await npm.AskAsync(name, ["npm", "view", "--json", name], cancellation);
        var versions = package.At("versions");

        // If there is only one version, npm prints it as a string and not as a list.
        return ClientProgram.InOrder(versions.Items().Append(versions).Select(version => version.Text()), version =>
            NpmSettings.DateOf(package.At("time", version))
        );
    }

    public async Task<Installation> InstallAsync(
        PublishedVersion version,
        string folder,
        CancellationToken cancellation
    )
    {
        var settings = NpmSettings.From(await npm.AskAsync(name, ["npm", "config", "list", "--json"], cancellation));
        string[] package =
        [
            .. settings.BlocksScripts ? ["--strict-allow-scripts"] : (string[])[],
            $"{name}@{version.Version}",
        ];

        // The option --before would override the user's own cutoff, so it is passed only if it is at least as strict.
        var cutoff = version.Date + PublishingMargin;
        var usesCutoff = cutoff is not null && !(cutoff > settings.Cutoff);
        string[] before = usesCutoff
            ? ["--before", cutoff!.Value.UtcDateTime.ToString("O", CultureInfo.InvariantCulture)]
            : [];
        var failure = await RunInstallAsync(folder, [.. before, .. package], cancellation);
        var lacksOldDependency = usesCutoff && LacksVersion().IsMatch(failure?.StderrTail ?? "");
        if (lacksOldDependency)
        {
            failure = await RunInstallAsync(folder, package, cancellation);
        }

        if (failure is not null)
        {
            return new Installation(NameBlockedScripts(failure));
        }

        if (!OperatingSystem.IsWindows())
        {
            LinkOwnFiles(folder);
        }

        return new Installation(
            null,
            lacksOldDependency
                ? "it has newer dependencies than when it was published, since your registry lacks one of those"
                : null
        );
    }

    private async Task<SubjectFailure?> RunInstallAsync(
        string folder,
        string[] arguments,
        CancellationToken cancellation
    )
    {
        // With --prefix, npm looks for the project's .npmrc in that folder, so the user's file is copied there. The
        // copy is deleted afterwards, since it may hold a token.
        var (settings, copy) = (Path.Combine(npm.Directory, Settings), Path.Combine(folder, Settings));
        var manifest = Path.Combine(folder, Manifest);
        try
        {
            if (File.Exists(settings))
            {
                File.Copy(settings, copy);
            }

            await File.WriteAllTextAsync(manifest, Recipe, cancellation);
            string[] options = ["--prefix", folder, "--no-save", "--no-package-lock", "--no-audit", "--no-fund"];
            return await npm.RunAsync(["npm", "install", .. options, .. arguments], [], cancellation);
        }
        finally
        {
            File.Delete(copy);
            File.Delete(manifest);
        }
    }

    /// <summary>
    /// If npm failed because it blocks install scripts, returns the failure with a message that names them.
    /// </summary>
    private SubjectFailure NameBlockedScripts(SubjectFailure failure)
    {
        var output = failure.StderrTail ?? "";
        var scripts = BlockedScript().Matches(output).Select(match => match.Groups[1].Value).ToList();
        return output.Contains("ESTRICTALLOWSCRIPTS", StringComparison.Ordinal) && scripts.Count > 0
            ? failure with
            {
                Detail =
                    $"npm would skip the install script of {string.Join(", ", scripts)}; set the package's name to "
                    + $"true, or to false to go without it, under \"allowScripts\" in "
                    + Path.Combine(npm.Directory, Manifest),
            }
            : failure;
    }

    private string ReadScriptPolicy()
    {
        var path = Path.Combine(npm.Directory, Manifest);
        try
        {
            var text = File.Exists(path) ? TextFile.Read(path, Limits.SourceFileBytes) : "{}";
            var policy = JsonSerializer.Deserialize<JsonElement>(text).At("allowScripts");
            return policy.IsPresent() ? JsonSerializer.Serialize(new { allowScripts = policy }) : "{}";
        }
        catch (JsonException failure)
        {
            throw new InputException($"{path}: not JSON, at line {failure.LineNumber + 1}", failure);
        }
    }

    /// <summary>
    /// Links the package's own files into the release's folder, so that <c>{release}/lib</c> is the package's
    /// <c>lib</c>.
    /// </summary>
    private void LinkOwnFiles(string folder)
    {
        var package = Path.Combine("node_modules", name);
        foreach (var entry in new DirectoryInfo(Path.Combine(folder, package)).EnumerateFileSystemInfos())
        {
            if (Path.Combine(folder, entry.Name) is var link && !Path.Exists(link))
            {
                File.CreateSymbolicLink(link, Path.Combine(package, entry.Name));
            }
        }
    }

    [GeneratedRegex(@"\bcode (ETARGET|ENOVERSIONS)\b")]
    private static partial Regex LacksVersion();

    [GeneratedRegex(@"^npm error {2,}(\S+@\S+ \(.*\))\r?$", RegexOptions.Multiline)]
    private static partial Regex BlockedScript();
}
