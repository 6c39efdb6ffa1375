using FlyDiag.Configuration;

namespace FlyDiag.Workflows.Releases;

/// <summary>
/// The packages that one command uses. Subjects that name the same package share its versions and installs.
/// </summary>
/// <param name="directory">The configuration's folder.</param>
internal sealed class Packages(string directory, IProgressListener progress)
{
    private readonly Dictionary<string, Package> known = [];
    private readonly HashSet<string> announced = [];

    public Package Of(ReleaseSource source) =>
        known.GetValueOrDefault(source.Identity) ?? (known[source.Identity] = new Package(source, directory, progress));

    /// <param name="version">The version to install, or null for the newest.</param>
    public async Task<InstalledSubject> InstallAsync(
        SubjectSettings settings,
        string? version,
        CancellationToken cancellation
    )
    {
        var package = Of(settings.Releases!);
        var chosen = version ?? await package.NewestAsync(cancellation);
        if (version is null && announced.Add(settings.Name))
        {
            progress.Note($"{settings.Name} is {package.Name} {chosen}, the newest release");
        }

        return await package.InstallAsync(chosen, settings, cancellation);
    }
}
