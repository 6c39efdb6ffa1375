using System.Text;
using CsCheck;
using FlyDiag.Configuration;
using FlyDiag.Input;
using FlyDiag.Measuring;
using FlyDiag.Results.Storage;
using FlyDiag.Workflows.Git;
using FlyDiag.Workflows.Selection;

namespace FlyDiag.Cli.Tests;

public sealed class ConfigTests : IDisposable
{
    private const string Subject = "[[subject]]\nname = 'é'\nlanguage = 'python'\ncommand = ['server']\n";
    private const string UserFile = "[[file]]\npath = 'a.py'\nlanguage = 'python'\n";

    private const string Everything =
        Subject
        + """
            timeout = 2.5
            env = { A = "1" }
            settings.lint.rules = [1, 2.5, true]
            [subject.initialization_options.deep]
            "a.b" = "c"
            [subject.project_files]
            "sub/tsconfig.json" = "{}"
            """
        + "\n"
        + UserFile
        + "line = 2\ninsert = 'f({marker})'\n";

    private readonly ScratchFolder folder = new();

    public ConfigTests() => folder.Write("a.py", "x = 1\n");

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData(Subject + "timeuot = 3", 5, "unknown key 'timeuot' in [[subject]]; did you mean 'timeout'?")]
    [InlineData(Subject + "environment = { A = '1' }", 5, "did you mean 'env'?")]
    [InlineData("\n[[subjects]]\nname = 'a'", 2, "did you mean 'subject'?")]
    [InlineData("[subject]\nname = 'a'", 1, "write [[subject]], with two brackets")]
    [InlineData("\n\n[[subject]]\nname = 'a'\nlanguage = 'c'", 3, "needs the key 'command'")]
    [InlineData("[[subject]]\nname = 'a'\nlanguage = 'c'\ncommand = 'clangd --log'", 4, "must be a list of texts")]
    [InlineData("gate = ['memmory']", 1, "there is no metric 'memmory'; there are first, total, slow_passes")]
    [InlineData("gate = 'memory'", 1, "must be a list of texts")]
    [InlineData("\nthresholds = { memroy = 10 }", 2, "did you mean 'memory'?")]
    [InlineData("thresholds = { memory = '10%' }", 1, "must be a number of percent above 0")]
    [InlineData("thresholds = 10", 1, "must be a table with first, total")]
    [InlineData(Subject + "timeout = -1", 5, "must be a number of seconds")]
    [InlineData(Subject + "diagnostics = 'pul'", 5, "did you mean 'pull'?")]
    [InlineData(Subject + "analyzers = ['a.dll']", 5, "needs a built-in 'pipeline'")]
    [InlineData(Subject + "project_files = { '../x' = '' }", 5, "inside the workspace")]
    [InlineData(Subject + Subject, 6, "the name 'é' is used twice")]
    [InlineData(Subject + "build = 'make", 5, "not valid TOML")]
    [InlineData(UserFile + "line = 3\ninsert = '{marker}'", 4, "a.py has 1 lines")]
    [InlineData(UserFile + "line = 1\ninsert = 'oops'", 5, "must hold {marker}")]
    [InlineData("[[file]]\nlanguage = 'c'\npath = 'b.c'", 3, "b.c: no such file")]
    public void A_mistake_is_told_with_its_file_and_line(string text, int line, string cause)
    {
        var message = Assert.Throws<InputException>(() => Read(text)).Message;

        Assert.StartsWith($"{folder.PathOf("flydiag.toml")}:{line}: ", message, StringComparison.Ordinal);
        Assert.Contains(cause, message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(65001, "\n")]
    [InlineData(1200, "\r\n")]
    [InlineData(1252, "\r\n")]
    public void Every_kind_of_value_is_read_in_any_encoding(int codePage, string ending)
    {
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(codePage) ?? Encoding.GetEncoding(codePage);
        File.WriteAllText(folder.PathOf("flydiag.toml"), Everything.ReplaceLineEndings(ending), encoding);

        var config = ConfigReader.Read(folder.PathOf("flydiag.toml"));

        var subject = Assert.Single(config.Subjects);
        Assert.Equal(
            ("é", 2.5, 5, "1"),
            (
                subject.Name,
                subject.Times.Timeout.TotalSeconds,
                subject.Times.StartupTimeout.TotalSeconds,
                subject.Environment["A"]
            )
        );
        Assert.Equal(
            """{"lint":{"rules":[1,2.5,true]}} {"deep":{"a.b":"c"}}""",
            $"{subject.Settings.ToJsonString()} {subject.InitializationOptions.ToJsonString()}"
        );
        Assert.Equal("{}", subject.ProjectFiles["sub/tsconfig.json"]);
        Assert.Equal(
            ("a.py", 2, folder.Root),
            (config.Files[0].Name, config.Files[0].Document.EditLine, config.Files[0].Workspace)
        );
    }

    [Fact]
    public void A_stray_byte_in_utf8_is_refused_rather_than_read_as_another_name()
    {
        File.WriteAllBytes(folder.PathOf("flydiag.toml"), [.. Encoding.UTF8.GetBytes(Subject + "# "), 0xE9]);

        Assert.Contains(
            ":5: a byte here is not UTF-8",
            Assert.Throws<InputException>(() => ConfigReader.Read(folder.PathOf("flydiag.toml"))).Message,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void A_damaged_file_is_read_or_refused_but_never_crashes() =>
        Gen.Select(Gen.Int[0, Everything.Length - 4], Gen.Int[0, 3], Gen.Char["[]{}.='\"\n#a1 \\"].Array[0, 3])
            .Seeded()
            .Sample(
                (at, removed, added) =>
                    Record.Exception(() => Read(Everything.Remove(at, removed).Insert(at, new string(added))))
                        is null
                            or InputException,
                iter: 1000,
                threads: 1
            );

    [Theory]
    [InlineData("a = ", "[", "")]
    [InlineData("a = ", "{ a = ", "")]
    [InlineData(Subject + "settings", ".a", " = 1")]
    public void Endless_nesting_is_refused(string start, string level, string end) =>
        Assert.Throws<InputException>(() => Read(start + string.Concat(Enumerable.Repeat(level, 100_000)) + end));

    [Fact]
    public void A_configuration_without_the_newer_keys_keeps_its_fingerprint()
    {
        var store = new RunStore(Checkout.PathOf("tests/FlyDiag.Results.Tests/Fixtures/format-1-nights"), Assert.Fail);
        var subject = Read(
            "[[subject]]\nname = 'mine'\nlanguage = 'python'\ncommand = ['dotnet', "
                + "'/tmp/scripted/FlyDiag.ScriptedServer.dll', '@script.txt']"
        ).Subjects[0];

        var measured = new Case(
            "sample.py/edit",
            Scenario.Edit,
            new Document("python", "sample.py", Scripted.Document, 3, "    print({marker})")
        );

        Assert.Equal(store.LoadSummaries()[0].Results[0].Fingerprint, measured.FingerprintFor(subject.Fingerprint()));
    }

    [Theory]
    [InlineData("rust-analyzer", "rust-analyzer")]
    [InlineData("npx biome lsp-proxy", "biome")]
    [InlineData("./node_modules/.bin/vscode-eslint-language-server --stdio", "eslint")]
    [InlineData("node out/server.js", null)]
    public void A_preset_is_known_by_its_command(string command, string? preset) =>
        Assert.Equal(preset, Presets.For(command.Split(' ')));

    [Fact]
    public void A_file_names_its_code_its_dependency_and_what_else_is_open()
    {
        string[] names = ["a.py", "src/lib.py", "src/deep/b.py", "src/notes.md"];
        Array.ForEach(names, name => folder.Write(name, "x = 1\n"));

        var document = Read(
            """
            [[file]]
            path = "a.py"
            language = "python"
            line = 1
            insert = "{marker}"
            expect = "E1"
            also_open = ["**/*.py"]
            dependency = { path = "src/lib.py", line = 2, define = "{marker} = 1", use = "lib.{marker}" }
            """
        )
            .Files[0]
            .Document;

        Assert.Equal(
            [folder.PathOf("src/deep/b.py"), folder.PathOf("src/lib.py")],
            document.AlsoOpen.Select(file => file.Path)
        );
        Assert.Equal(("E1", 2, "lib.{marker}"), (document.Expect, document.Dependency.Line, document.Dependency.Use));
    }

    [Fact]
    public void Settings_change_the_fingerprint_and_waits_do_not()
    {
        string FingerprintWith(string line) => Read(Subject + line).Subjects[0].Fingerprint();

        Assert.Equal(FingerprintWith(""), FingerprintWith("timeout = 99\nbuild = 'make'"));
        Assert.Distinct(
            new[]
            {
                "",
                "env = { A = '1' }",
                "settings = { a = 1 }",
                "settings = { a = 2 }",
                "diagnostics = 'pull'",
            }.Select(FingerprintWith)
        );
    }

    [Theory]
    [InlineData("", false, 8)]
    [InlineData("*/edit", false, 4)]
    [InlineData("csharp/deep/50000/edit", false, 1)]
    [InlineData("*/10000/edit", true, 7)]
    [InlineData("csharp/plain/10000/type", false, 1)]
    public async Task A_filter_narrows_the_preset_or_reaches_beyond_it(string filter, bool full, int cases)
    {
        var request = new WorkloadRequest(Read("")) { IsFull = full, Filters = filter.Length > 0 ? [filter] : [] };

        var group = Assert.Single((await request.ResolveAsync(Assert.Fail, CancellationToken.None)).Groups);

        Assert.Equal(["per-element", "file-scoped"], group.Subjects.Select(subject => subject.Name));
        Assert.Equal(cases, group.Cases.Count);
    }

    [Theory]
    [InlineData("https://user:secret@example.com/a/b.git", "https://example.com/a/b")]
    [InlineData("git@example.com:a/b.git", "https://example.com/a/b")]
    [InlineData("ssh://git@example.com:2222/a/b/", "https://example.com/a/b")]
    [InlineData("/srv/git/b.git", null)]
    public void A_remote_is_stored_as_a_web_address_without_credentials(string remote, string? expected) =>
        Assert.Equal(expected, RemoteAddress.ForWeb(remote));

    private Config Read(string text) => ConfigReader.Read(folder.Write("flydiag.toml", text));
}
