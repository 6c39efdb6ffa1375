using System.Globalization;
using System.Text.Json;
using System.Text.RegularExpressions;
using FlyDiag.Input;
using FlyDiag.Measuring;
using FlyDiag.Measuring.Lsp;

namespace FlyDiag.Workflows.Releases;

internal sealed partial class NpmClient(string name, ClientProgram npm) : IPackageClient
{
    private const string Settings = ".npmrc";
    private const string Manifest = "package.json";

    /// <summary>The packages of a release are published in turn, and not always the dependencies first.</summary>
    private static readonly TimeSpan Publishing = TimeSpan.FromHours(1);

    /// <summary>The user's <c>allowScripts</c>, in a manifest of its own.</summary>
    public string Recipe => field ??= ReadScriptPolicy();

    public async Task<IReadOnlyList<PublishedVersion>> VersionsAsync(CancellationToken cancellation)
    {
        var package = await npm.AskAsync(name, ["npm", "view", "--json", name], cancellation);
        var versions = package.At("versions");

        // A lone version is not printed as a list.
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

        // The option would override the user's own cutoff, so it is given only where it is the stricter.
        var day = version.Date + Publishing;
        var isDated = day is not null && !(day > settings.Cutoff);
        string[] before = isDated
            ? ["--before", day!.Value.UtcDateTime.ToString("O", CultureInfo.InvariantCulture)]
            : [];
        var failure = await RunInstallAsync(folder, [.. before, .. package], cancellation);
        var lacksOld = isDated && LacksVersion().IsMatch(failure?.StderrTail ?? "");
        if (lacksOld)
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
            lacksOld ? "it has newer dependencies than in its day, since your registry lacks one of those" : null
        );
    }

    private async Task<SubjectFailure?> RunInstallAsync(
        string folder,
        string[] arguments,
        CancellationToken cancellation
    )
    {
        // With --prefix, npm looks for the project's settings there. They may hold a token, so they do not stay.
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

    /// <summary>So that <c>{release}/lib</c> is the package's own <c>lib</c>.</summary>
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
