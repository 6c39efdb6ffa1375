using FlyDiag.Cli.Output;
using FlyDiag.Input;
using FlyDiag.Workflows.Revisions;

namespace FlyDiag.Cli.Tests;

public sealed class WorkspaceCopyTests : IDisposable
{
    private readonly ScratchFolder user = new();
    private readonly ScratchFolder scratch = new();

    public void Dispose()
    {
        scratch.Dispose();
        user.Dispose();
    }

    [Fact]
    public void The_copy_has_what_a_build_needs_and_no_way_to_write_a_saved_file_through()
    {
        user.Write(".git/HEAD", "");
        user.Write("lib/lib.txt", "beside");
        user.Write("app/target/built.txt", "output");
        user.Write("app/node_modules/left-pad/index.js", "package");
        user.Write("app/reports/index.html", "");
        var real = user.Write("elsewhere/main.py", "mine");
        Directory.CreateSymbolicLink(user.PathOf("app/src"), "../elsewhere");
        File.CreateSymbolicLink(user.PathOf("app/latest"), user.PathOf("app/target/built.txt"));

        var copy = Copy().Create(scratch.Root, ["src/main.py"], default);
        File.WriteAllText(Path.Combine(copy, "src/main.py"), "saved");
        File.WriteAllText(Path.Combine(copy, "latest"), "rebuilt");

        string[] read = ["../lib/lib.txt", "node_modules/left-pad/index.js", "target/built.txt"];
        Assert.Equal(["beside", "package", "rebuilt"], read.Select(path => File.ReadAllText(Path.Combine(copy, path))));
        Assert.Equal(
            ("mine", "output"),
            (File.ReadAllText(real), File.ReadAllText(user.PathOf("app/target/built.txt")))
        );
        Assert.NotNull(new DirectoryInfo(Path.Combine(copy, "node_modules/left-pad")).LinkTarget);
        Assert.False(Directory.Exists(Path.Combine(copy, "reports")));

        TemporaryFolder.Remove(scratch.PathOf(Path.GetFileName(user.Root)));
        Assert.True(
            File.Exists(user.PathOf("lib/lib.txt")) && File.Exists(user.PathOf("app/node_modules/left-pad/index.js"))
        );
    }

    [Fact]
    public void A_workspace_past_the_limit_is_refused_with_what_to_do()
    {
        user.Write("app/large.bin", new string('x', 2000));

        Assert.Contains(
            "smaller 'root'",
            Assert.Throws<InputException>(() => Copy(mostBytes: 1000).Create(scratch.Root, [], default)).Message,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public async Task A_run_saves_in_the_copy_and_leaves_out_what_the_subject_cannot_do()
    {
        using var project = new ScriptedProject("scenarios = ['save', 'dependent']");
        project.Folder.Write("script.txt", "on-save total=5");
        var written = File.GetLastWriteTimeUtc(project.Folder.PathOf("sample.py"));

        var json = await project.JsonAsync(0, "run", "--launches", "1", "--rounds", "2");

        Assert.Equal(
            ["sample.py/save ok", "sample.py/dependent unsupported"],
            json["results"].AsArray().Select(result => $"{result["case"]} {result["status"]}")
        );
        Assert.Equal(written, File.GetLastWriteTimeUtc(project.Folder.PathOf("sample.py")));
    }

    private WorkspaceCopy Copy(long mostBytes = 1_000_000) =>
        new(user.PathOf("app"), user.PathOf("app/reports"), new TerminalProgress()) { MostBytes = mostBytes };
}
