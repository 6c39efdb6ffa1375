using System.Text.Json;
using FlyDiag.Configuration;
using FlyDiag.Input;
using FlyDiag.Input.Caching;
using FlyDiag.Measuring;
using FlyDiag.Measuring.Processes;
using FlyDiag.Results;
using FlyDiag.Results.Model;

namespace FlyDiag.Workflows.Releases;

/// <summary>The result of installing one release for a subject.</summary>
/// <param name="Name">The package and its version.</param>
/// <param name="Settings">
/// The subject's settings, with the release's programs first on PATH, or with the release's analyzers added.
/// </param>
internal sealed record InstalledSubject(string Name, SubjectSettings Settings, string Folder, SubjectFailure? Failure);

/// <summary>A published package that a subject runs. Each version is installed once, in the cache.</summary>
internal sealed class Package
{
    private static readonly string[] ProgramFolders = ["node_modules/.bin", "bin", ""];

    private readonly ReleaseSource source;
    private readonly IProgressListener progress;
    private readonly IPackageClient client;
    private readonly string? owningFolder;
    private readonly Dictionary<string, (string Folder, SubjectFailure? Failure)> installs = [];
    private IReadOnlyList<PublishedVersion>? versions;

    /// <param name="directory">The configuration's folder.</param>
    public Package(ReleaseSource source, string directory, IProgressListener progress)
    {
        (this.source, this.progress) = (source, progress);
        var program = new ClientProgram(directory, progress);
        client = source.Kind switch
        {
            PackageKind.Npm => new NpmClient(source.Name, program),
            PackageKind.Listed => new ListedVersions(source, program),
            _ => new NuGetClient(source.Name, source.Kind == PackageKind.NuGetTool, program),
        };

        // The user's own install command may mean something else in another folder, so its installs are not shared
        // between folders.
        owningFolder = source.Kind == PackageKind.Listed ? directory : null;
    }

    public string Name => source.Name;

    /// <summary>Returns the published versions, oldest first.</summary>
    public async Task<IReadOnlyList<PublishedVersion>> VersionsAsync(CancellationToken cancellation) =>
        (versions ??= await client.VersionsAsync(cancellation)).Count > 0
            ? versions
            : throw new InputException($"no version of {Name} is published in your package sources");

    /// <summary>
    /// Returns the newest version that is not a pre-release, or the newest of all if there are only pre-releases.
    /// </summary>
    public async Task<string> NewestAsync(CancellationToken cancellation) =>
        (await VersionsAsync(cancellation)).OrderBy(version => !version.IsPreRelease).Last().Version;

    public async Task<InstalledSubject> InstallAsync(
        string version,
        SubjectSettings settings,
        CancellationToken cancellation
    )
    {
        if (!installs.TryGetValue(version, out var installed))
        {
            installed = installs[version] = await InstallOnceAsync(version, cancellation);
        }

        var (folder, failure) = installed;
        if (source.Kind == PackageKind.NuGetAnalyzers)
        {
            var analyzers = failure is null ? AnalyzerPackage.AnalyzersIn(folder) : [];
            if (failure is null && analyzers.Count == 0)
            {
                failure = new SubjectFailure(
                    CaseStatus.Unbuilt,
                    $"{Name} {version} and its dependencies hold no C# analyzer"
                );
            }

            return new(
                $"{Name} {version}",
                settings with
                {
                    Analyzers = [.. settings.Analyzers, .. analyzers],
                },
                folder,
                failure
            );
        }

        var environment = settings.Environment.ToDictionary();
        var searchPath = environment.GetValueOrDefault("PATH") ?? Environment.GetEnvironmentVariable("PATH");
        environment["PATH"] = $"{ProgramsOf(folder)}{Path.PathSeparator}{searchPath}";
        return new(
            $"{Name} {version}",
            settings with
            {
                Environment = environment,
            },
            folder,
            failure ?? MissingProgram(settings, version, folder)
        );
    }

    private static string ProgramsOf(string folder) =>
        string.Join(Path.PathSeparator, ProgramFolders.Select(name => Path.Combine(folder, name)));

    /// <summary>
    /// Returns a failure if the subject does not use the release at all. Without this check, one program from further
    /// down the PATH would be measured for every version.
    /// </summary>
    private SubjectFailure? MissingProgram(SubjectSettings settings, string version, string folder)
    {
        var settingsJson = JsonSerializer.Serialize(
            new object?[]
            {
                settings.Command,
                settings.Environment,
                settings.Settings,
                settings.InitializationOptions,
                settings.AfterInitialized,
                settings.Analyzers,
            }
        );
        var usesRelease =
            settingsJson.Contains("{release}", StringComparison.Ordinal)
            || (settings.Command ?? []).Any(part =>
                part == Path.GetFileName(part) && ProgramPath.Find(part, folder, ProgramsOf(folder)) is not null
            );
        return usesRelease || settings.Pipeline is not null
            ? null
            : new SubjectFailure(
                CaseStatus.Unbuilt,
                $"{Name} {version} brings no program that 'command' names, and no setting holds {{release}}"
            );
    }

    /// <summary>
    /// Installs a version unless the cache has it. It is installed directly in its final folder, since programs
    /// remember where they were installed. A failed install is not cached, so the next command tries it again.
    /// </summary>
    private async Task<(string Folder, SubjectFailure? Failure)> InstallOnceAsync(
        string version,
        CancellationToken cancellation
    )
    {
        var fingerprint = Fingerprints.Of(source.Identity, owningFolder, version, client.Recipe);
        var name = $"{ReleaseHistory.IdOf(version)}-{fingerprint}";
        using var entry = await Cache.OfUser.OpenAsync(CacheKind.Releases, name, cancellation);
        var caveat = Path.Combine(entry.Folder, ".flydiag-caveat");
        if (entry.IsEmpty)
        {
            progress.Note($"Installing {Name} {version}");
            var published = (await VersionsAsync(cancellation)).First(candidate => candidate.Version == version);
            var installation = await client.InstallAsync(published, entry.Folder, cancellation);
            if (installation.Failure is not null)
            {
                return (entry.Folder, installation.Failure);
            }

            if (installation.Caveat is not null)
            {
                await File.WriteAllTextAsync(caveat, installation.Caveat, cancellation);
            }

            entry.Seal(source: owningFolder);
        }

        entry.KeepUntilExit();
        if (File.Exists(caveat))
        {
            progress.Warn($"{Name} {version}: {await File.ReadAllTextAsync(caveat, cancellation)}");
        }

        return (entry.Folder, null);
    }
}
