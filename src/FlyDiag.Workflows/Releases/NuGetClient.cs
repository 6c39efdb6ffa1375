using FlyDiag.Input;
using FlyDiag.Measuring.Lsp;

namespace FlyDiag.Workflows.Releases;

/// <summary>Lists and installs the versions of a NuGet package, with the <c>dotnet</c> command.</summary>
/// <param name="isTool">
/// Whether the package is a .NET tool. Any other package is restored as a project's reference, for its analyzers.
/// </param>
internal sealed class NuGetClient(string name, bool isTool, ClientProgram dotnet) : IPackageClient
{
    public string Recipe => isTool ? "" : "with dependencies";

    public async Task<IReadOnlyList<PublishedVersion>> VersionsAsync(CancellationToken cancellation)
    {
        string[] search = ["dotnet", "package", "search", name, "--exact-match", "--prerelease", "--format", "json"];
        var found = await dotnet.AskAsync(name, search, cancellation);
        var sources = found.At("searchResult").Items().ToList();
        var versions = sources
            .SelectMany(source => source.At("packages").Items())
            .Select(package => package.At("version").Text())
            .ToList();
        var problems = string.Join(
            "; ",
            sources
                .Prepend(found)
                .SelectMany(answer => answer.At("problems").Items())
                .Select(problem => problem.At("text").Text())
        );
        if (problems.Length > 0 && versions.Count == 0)
        {
            throw new InputException($"'dotnet' cannot list the versions of {name}: {problems}");
        }

        // The search exits with 0 as long as any source answers, so a source that failed would go unnoticed.
        if (problems.Length > 0)
        {
            dotnet.Warn($"a package source failed, so versions of {name} may be missing, even the newest: {problems}");
        }

        return ClientProgram.InOrder(versions, _ => null);
    }

    public async Task<Installation> InstallAsync(
        PublishedVersion release,
        string folder,
        CancellationToken cancellation
    )
    {
        var version = release.Version;
        if (isTool)
        {
            string[] install = ["dotnet", "tool", "install", name, "--version", $"[{version}]", "--tool-path", folder];
            return new Installation(await dotnet.RunAsync(install, [], cancellation));
        }

        var project = Path.Combine(folder, "download.csproj");
        await File.WriteAllTextAsync(
            project,
            """
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup>
                <TargetFramework>net$(BundledNETCoreAppTargetFrameworkVersion)</TargetFramework>
              </PropertyGroup>
              <ItemGroup><PackageReference Include="$(FlyDiagPackage)" Version="[$(FlyDiagVersion)]" /></ItemGroup>
            </Project>
            """,
            cancellation
        );

        // The properties are passed as environment variables, whose values MSBuild does not split at commas and
        // semicolons.
        Dictionary<string, string> properties = new()
        {
            ["FlyDiagPackage"] = name,
            ["FlyDiagVersion"] = version,
            ["RestoreRootConfigDirectory"] = dotnet.Directory,
            ["RestorePackagesPath"] = Path.Combine(folder, AnalyzerPackage.Folder),
            ["ImportDirectoryBuildProps"] = "false",
            ["ImportDirectoryPackagesProps"] = "false",
            ["ImportDirectoryBuildTargets"] = "false",
            ["NuGetAudit"] = "false",
        };
        var failure = await dotnet.RunAsync(
            ["dotnet", "restore", project, "--disable-build-servers", "-v", "quiet"],
            properties,
            cancellation
        );
        return new Installation(failure, failure is null ? AnalyzerPackage.SubstitutionWarningIn(folder) : null);
    }
}
