using FlyDiag.Input;
using FlyDiag.Measuring;
using FlyDiag.Measuring.Lsp;

namespace FlyDiag.Workflows.Releases;

/// <param name="isTool">Otherwise the package is only unpacked, for its analyzers.</param>
internal sealed class NuGetClient(string name, bool isTool, ClientProgram dotnet) : IPackageClient
{
    public async Task<IReadOnlyList<PublishedVersion>> VersionsAsync(CancellationToken cancellation)
    {
        string[] search = ["dotnet", "package", "search", name, "--exact-match", "--prerelease", "--format", "json"];
        var found = await dotnet.AskAsync(name, search, cancellation);
        var sources = found.At("searchResult").Items().ToList();
        var versions = sources
            .SelectMany(source => source.At("packages").Items())
            .Select(package => package.At("version").Text())
            .ToList();
        var problem = sources
            .Prepend(found)
            .SelectMany(one => one.At("problems").Items())
            .Select(one => one.At("text").Text())
            .FirstOrDefault();
        return versions.Count == 0 && problem is not null
            ? throw new InputException($"'dotnet' cannot list the versions of {name}: {problem}")
            : ClientProgram.InOrder(versions, _ => null);
    }

    public async Task<SubjectFailure?> InstallAsync(string version, string folder, CancellationToken cancellation)
    {
        if (isTool)
        {
            return await dotnet.RunAsync(
                ["dotnet", "tool", "install", name, "--version", $"[{version}]", "--tool-path", folder],
                [],
                cancellation
            );
        }

        var project = Path.Combine(folder, "download.csproj");
        await File.WriteAllTextAsync(
            project,
            """
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup>
                <TargetFramework>net$(BundledNETCoreAppTargetFrameworkVersion)</TargetFramework>
              </PropertyGroup>
              <ItemGroup><PackageDownload Include="$(FlyDiagPackage)" Version="[$(FlyDiagVersion)]" /></ItemGroup>
            </Project>
            """,
            cancellation
        );

        // Through the environment, where MSBuild does not split a value at commas and semicolons.
        Dictionary<string, string> properties = new()
        {
            ["FlyDiagPackage"] = name,
            ["FlyDiagVersion"] = version,
            ["RestoreRootConfigDirectory"] = dotnet.Directory,
            ["RestorePackagesPath"] = Path.Combine(folder, AnalyzerPackage.Folder),
            ["ImportDirectoryBuildProps"] = "false",
            ["ImportDirectoryPackagesProps"] = "false",
            ["NuGetAudit"] = "false",
        };
        return await dotnet.RunAsync(
            ["dotnet", "restore", project, "--disable-build-servers", "-v", "quiet"],
            properties,
            cancellation
        );
    }
}
