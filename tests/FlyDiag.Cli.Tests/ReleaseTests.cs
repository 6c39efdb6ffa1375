using System.IO.Compression;
using System.Text.Json;
using Basic.Reference.Assemblies;
using FlyDiag.Measuring.Processes;
using FlyDiag.Workflows.Releases;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using static FlyDiag.Cli.Tests.ScriptedProject;

namespace FlyDiag.Cli.Tests;

/// <summary>
/// Published versions in place of commits, in a folder without git, with packages that are built here.
/// </summary>
public abstract class Releases : IDisposable
{
    protected Releases()
    {
        Folder.Environment["FLYDIAG_CACHE"] = Folder.PathOf("cache");
        Folder.Write("sample.py", Scripted.Document);
    }

    protected ScratchFolder Folder { get; } = new();

    public void Dispose()
    {
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }

    protected void Configure(string subject) =>
        Folder.Write(
            "flydiag.toml",
            $"scenarios = ['edit']\n[[subject]]\nname = 'mine'\nlanguage = 'python'\n{subject}\n"
                + "quiet = 0.01\npatience = 0.01\nwarmup = 0.001\n"
                + "[[file]]\npath = 'sample.py'\nlanguage = 'python'\nline = 3\ninsert = '    print({marker})'\n"
        );

    /// <summary>Gives the assembly's path.</summary>
    protected string CompileAnalyzer(string extra) => Compile("Rules", SampleAnalyzer.Source(extra));

    protected string Compile(string name, string source)
    {
        var syntax = CSharpSyntaxTree.ParseText(source);
        MetadataReference[] references =
        [
            .. Net100.References.All,
            MetadataReference.CreateFromFile(typeof(Compilation).Assembly.Location),
        ];
        var emitted = CSharpCompilation
            .Create(name, [syntax], references, new CSharpCompilationOptions(OutputKind.DynamicallyLinkedLibrary))
            .Emit(Folder.PathOf($"{name}.dll"));
        Assert.True(emitted.Success, string.Join('\n', emitted.Diagnostics));
        return Folder.PathOf($"{name}.dll");
    }

    /// <summary>Packs files into the folder's only NuGet source.</summary>
    protected void Pack(
        string name,
        string version,
        string metadata,
        params IEnumerable<(string Entry, string File)> files
    )
    {
        Folder.Write(
            "nuget.config",
            "<configuration><packageSources><clear /><add key='own' value='feed' /></packageSources></configuration>"
        );
        Directory.CreateDirectory(Folder.PathOf("feed"));
        var specification = Folder.Write(
            "package.nuspec",
            $"<package><metadata><id>{name}</id><version>{version}</version><authors>tests</authors>"
                + $"<description>For a test.</description>{metadata}</metadata></package>"
        );
        using var package = ZipFile.Open(Folder.PathOf($"feed/{name}.{version}.nupkg"), ZipArchiveMode.Create);
        foreach (var (entry, file) in files.Append(($"{name}.nuspec", specification)))
        {
            package.CreateEntryFromFile(file, entry);
        }
    }
}

[Trait("Category", "Slow")]
public sealed class NpmReleaseTests : Releases
{
    [SkippableFact]
    public async Task Bisect_names_the_release_and_the_function_and_steps_over_one_that_does_not_install()
    {
        Skip.If(
            ProgramPath.Find("npm", Folder.Root) is null && Environment.GetEnvironmentVariable("CI") != "true",
            "npm is not installed"
        );
        using var registry = new NpmRegistry(
            new(NpmRegistry.Package, "1.10.0", ExtraMs: 60),
            new(NpmRegistry.Package, "1.7.0"),
            new(NpmRegistry.Package, "1.8.0", ExtraMs: null),
            new(NpmRegistry.Package, "1.9.0"),
            new(NpmRegistry.Package, "1.10.0-rc.1", ExtraMs: 60)
        );
        registry.Serve(Folder);
        Configure($"package = 'npm:{NpmRegistry.Package}'\ncommand = ['{NpmRegistry.Package}']");

        var bisected = await Folder.FlydiagAsync(
            "bisect",
            "--releases",
            "1.7.0",
            "1.10.0",
            "--threshold",
            "30",
            "--json"
        );
        var json = Json(bisected, 1);

        Assert.Equal("1.10.0", (string)json["commit"]);
        Assert.Contains("skipped: head unbuilt", bisected.StandardError, StringComparison.Ordinal);
        Assert.Single(bisected.StandardError.Split('\n'), line => line == "Installing test-server 1.7.0");
        Assert.Contains("planted<b>&", json["grew"].AsArray().Select(grown => (string)grown["function"]));
        Assert.Contains(
            "planted&lt;b&gt;&amp;",
            File.ReadAllText((string)json["flame_graph"]),
            StringComparison.Ordinal
        );
    }
}

public sealed class ReleaseTests : Releases
{
    private static readonly PublishedVersion[] Published =
    [
        .. ClientProgram.InOrder(
            ["1.10.0", "1.2.0", "2.0.0-beta.2", "2.0.0-beta.10", "--help", "2.0.0", "1.9.0.1"],
            _ => null
        ),
    ];

    [Theory]
    [InlineData("1.2.0..2.0.0", "1.2.0 1.9.0.1 1.10.0 2.0.0")]
    [InlineData("1.10.0..2.0.0-beta.10", "1.10.0 2.0.0-beta.2 2.0.0-beta.10")]
    [InlineData("1.10.0..", "1.10.0 2.0.0")]
    [InlineData("2.0.0..1.2.0", "")]
    public async Task Versions_are_in_version_order_without_pre_releases_unless_an_end_is_one(
        string range,
        string expected
    ) =>
        Assert.Equal(
            expected,
            string.Join(
                ' ',
                await new ReleaseHistory("p", Published, range.Split("..")).FirstParentsAsync(range, default)
            )
        );

    [Fact]
    public async Task Listed_versions_stay_text_in_commands_paths_and_pages()
    {
        string[] versions = ["one", "../$(touch ran) <b>", "three"];
        Folder.Write("script.txt", Taking(5));
        Configure(
            $"command = {JsonSerializer.Serialize(Scripted.Command("@{release}/script.txt"))}\n"
                + $"versions = {JsonSerializer.Serialize(versions)}\n"
                + "install = ['sh', '-c', 'test \"$0\" != three && cp script.txt \"$1\" && echo \"$0\" >> "
                + "installed', '{version}', '{release}']"
        );

        var json = Json(
            await Folder.FlydiagAsync(
                "backfill",
                "--releases",
                "one..three",
                "--launches",
                "1",
                "--rounds",
                "2",
                "--budget",
                "1",
                "--json"
            ),
            3
        );
        var unknown = await Folder.FlydiagAsync("compare", "--releases", "one", "tree");

        Assert.Equal(
            ["ok", "ok", "unbuilt"],
            json["runs"].AsArray().Select(run => (string)run["results"][0]["status"])
        );
        Assert.Equal(versions[..2], File.ReadAllLines(Folder.PathOf("installed")));
        Assert.False(File.Exists(Folder.PathOf("ran")));
        Assert.Equal(3, Directory.GetDirectories(Folder.PathOf("reports/commits")).Length);
        Assert.Contains(
            "../$(touch ran) &lt;b&gt;",
            File.ReadAllText(Folder.PathOf("reports/commits/one/index.html")),
            StringComparison.Ordinal
        );
        Assert.Equal(2, unknown.ExitCode);
        Assert.Contains("has no version 'tree'; the nearest is three", unknown.StandardError, StringComparison.Ordinal);
    }

    [Fact]
    [Trait("Category", "Slow")]
    public async Task A_dotnet_tool_is_run_at_its_newest_release_and_never_replaced_by_another_program()
    {
        var built = Path.GetDirectoryName(Scripted.Command()[1]);
        var settings = Folder.Write(
            "settings.xml",
            "<DotNetCliTool Version='1'><Commands>"
                + "<Command Name='scripted' EntryPoint='FlyDiag.ScriptedServer.dll' Runner='dotnet' "
                + "/></Commands></DotNetCliTool>"
        );
        var files = Directory
            .GetFiles(built, "FlyDiag.ScriptedServer.*")
            .Select(file => (Name: Path.GetFileName(file), file))
            .Append((Name: "DotnetToolSettings.xml", file: settings));
        foreach (var version in new[] { "1.0.0", "1.1.0", "2.0.0-beta" })
        {
            Pack(
                "Test.Tool",
                version,
                "<packageTypes><packageType name='DotnetTool' /></packageTypes>",
                files.Select(one => ($"tools/net10.0/any/{one.Name}", one.file))
            );
        }

        string[] run = ["run", "--launches", "1", "--rounds", "2", "--json"];
        Configure("package = 'nuget:Test.Tool'\ncommand = ['scripted']");
        var newest = await Folder.FlydiagAsync(run);
        Configure($"package = 'nuget:Test.Tool'\ncommand = {JsonSerializer.Serialize(Scripted.Command())}");
        var other = await Folder.FlydiagAsync(run);

        Assert.Equal("ok", (string)Json(newest, 0)["results"][0]["status"]);
        Assert.Contains("mine is Test.Tool 1.1.0", newest.StandardError, StringComparison.Ordinal);
        Assert.Contains("brings no program", (string)Json(other, 3)["results"][0]["detail"], StringComparison.Ordinal);
    }
}

[Trait("Category", "Slow")]
public sealed class AnalyzerReleaseTests : Releases
{
    [Fact]
    public async Task A_profile_and_the_counts_name_the_function_that_slowed_an_analyzer_package()
    {
        const string planted = """
            Planted();
            [System.Runtime.CompilerServices.MethodImpl(System.Runtime.CompilerServices.MethodImplOptions.NoInlining)]
            static double Planted()
            {
                var sum = 1.0;
                for (var step = 0; step < 8_000_000; step++) sum += step / sum;
                return sum;
            }
            """;
        var helpers = Compile(
            "Helpers",
            "class Finder { object sought = typeof(Microsoft.CodeAnalysis.Diagnostics.DiagnosticAnalyzerAttribute); }"
        );
        foreach (var (version, extra) in new[] { ("1.0.0", ""), ("1.1.0", planted) })
        {
            var rules = CompileAnalyzer(extra);
            Pack(
                "Test.Rules",
                version,
                "",
                ("analyzers/dotnet/roslyn4.0/cs/Rules.dll", rules),
                ("analyzers/dotnet/roslyn4.0/cs/Helpers.dll", helpers),
                ("analyzers/dotnet/roslyn99.0/cs/Newer.dll", rules),
                ("analyzers/dotnet/cs/Native.dll", Folder.PathOf("sample.py"))
            );
        }

        Folder.Write(
            "flydiag.toml",
            "[[subject]]\nname = 'rules'\npipeline = 'file-scoped'\npackage = 'nuget:Test.Rules'\n"
        );

        var json = Json(
            await Folder.FlydiagAsync(
                "profile",
                "csharp/plain/100/edit",
                "--releases",
                "--against",
                "1.0.0",
                "--seconds",
                "1",
                "--json"
            ),
            0
        );

        var counted = await Folder.FlydiagAsync(
            "compare --releases 1.0.0 1.1.0 --measure work --threshold 0.3 --filter csharp/plain/100/edit".Split(' ')
        );

        Assert.Equal($"{SampleAnalyzer.TypeName}.Check.Planted", (string)json["grew"][0]["function"]);
        Assert.Equal(1, counted.ExitCode);
        Assert.Matches($@"What grew.*\n  {SampleAnalyzer.TypeName}.Check.Planted: \+", counted.StandardOutput);
        Assert.Matches(
            $@"Work by analyzer.*\n{SampleAnalyzer.TypeName} +[\d,]+ +[\d.,]+ \w+ +\+",
            counted.StandardOutput
        );
    }
}
