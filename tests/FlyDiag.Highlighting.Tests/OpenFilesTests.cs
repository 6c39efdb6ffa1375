using System.Globalization;
using Basic.Reference.Assemblies;
using CsCheck;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace FlyDiag.Highlighting.Tests;

/// <summary>With several files of a project open, a server's lists are those of a fresh compilation.</summary>
[Collection(nameof(ProjectTests))]
public sealed class OpenFilesTests(OpenFilesTests.Servers servers) : IClassFixture<OpenFilesTests.Servers>
{
    private const int StepsPerSeed = 12;

    /// <summary>A longer search: set FLYDIAG_PROJECT_SEEDS.</summary>
    private static readonly int Seeds = int.TryParse(
        Environment.GetEnvironmentVariable("FLYDIAG_PROJECT_SEEDS"),
        out var seeds
    )
        ? seeds
        : 6;

    private readonly Dictionary<string, string> saved = [];
    private readonly Dictionary<string, string> open = [];

    public static TheoryData<int> AllSeeds => [.. Enumerable.Range(1, Seeds)];

    [Theory]
    [MemberData(nameof(AllSeeds))]
    public async Task Seeded_edits_opening_and_closing_end_as_a_fresh_compilation_does(int seed)
    {
        var random = new PCG(21, (ulong)seed);
        var draft = new ProjectDraft(random);
        await BeginWithAsync([.. ProjectDraft.Names.Select(draft.TextOf)]);
        for (var step = 0; step < StepsPerSeed; step++)
        {
            // Now and then several things are done at once, so that passes are cancelled.
            for (var left = random.Next(4) == 0 ? 3 : 1; left > 0; left--)
            {
                await ActAsync(ProjectDraft.Names[(int)random.Next((uint)ProjectDraft.Names.Count)]);
            }

            await AssertFreshAsync();
        }

        Task ActAsync(string name)
        {
            draft.Edit(name);
            return (open.ContainsKey(name), random.Next(8)) switch
            {
                (false, < 4) => OpenAsync(name, saved[name]),
                (false, _) => OpenAsync(name, draft.TextOf(name)),
                (true, 0) => CloseAsync(name),
                (true, 1) => SaveAndCloseAsync(name),
                _ => ChangeAsync(name, draft.TextOf(name)),
            };
        }
    }

    /// <summary>In the first source, «old|new» is the edit, which is made and taken back.</summary>
    [Theory]
    [InlineData("class A { int a; «int|long» M() => a++; }", "class B { int b; int M() => b++; }")]
    [InlineData("class A { int a; «int|long» M() => a++; }", "class B { event System.Action? E; void M() => E!(); }")]
    [InlineData("class A { int a; «int|long» M() => a++; }", "class B { internal int F; void M() => F = 1; }")]
    [InlineData("partial class P { public partial int X { get; } public partial int X { get => «1|nope»; } }", "")]
    [InlineData(
        "partial class P { public partial int X => «1|nope»; }",
        "partial class P { public partial int X { get; } }"
    )]
    [InlineData("partial class P { partial P() { «|nope();» } }", "partial class P { partial P(); }")]
    [InlineData("partial class P {\n«|/// <b>»\npartial void M() { } }", "partial class P { partial void M(); }")]
    [InlineData("partial class P { P() : «base|this»(1) { } }", "partial class P { P(int one) : this() { } }")]
    [InlineData("class C { C() : this(1) { «|/// note\n» } C(int one) : this() { } }", "")]
    [InlineData("class C { int f = 1; C() : this(1) { «|f++;» } C(int one) : this() { } }", "")]
    [InlineData("partial class P { string«?|» name; }", "partial class P { P() { } }")]
    [InlineData("class A { «internal|private» int F; }", "class B { int M(A a) => a.F; }")]
    [InlineData("struct S { int f«|, g»; }", "class B { unsafe void M() { S s; _ = &s; } }")]
    [InlineData("class D { void M() {\n«|/// note»\n} }", "")]
    public async Task An_edit_leaves_every_list_right(string edited, string other)
    {
        var parts = edited.Split('«', '|', '»');
        var (before, after) = (parts[0] + parts[1] + parts[3], parts[0] + parts[2] + parts[3]);
        await BeginWithAsync(before, other);

        foreach (var text in new[] { after, before })
        {
            await ChangeAsync(ProjectDraft.Names[0], text);
            await AssertFreshAsync();
        }
    }

    [Fact]
    public async Task Opening_and_closing_repeat_the_other_files_passes_only_if_the_text_changes()
    {
        const string renamed = "class A { internal static void New() { } }";
        var (callee, caller) = (ProjectDraft.Names[0], ProjectDraft.Names[1]);
        await BeginWithAsync("class A { internal static void Old() { } }", "class B { void M() => A.Old(); }");

        Assert.Equal((0, 0), await PassesAndErrorsAsync(CloseAsync(callee)));
        Assert.Equal((1, 0), await PassesAndErrorsAsync(OpenAsync(callee, saved[callee])));
        Assert.Equal((4, 1), await PassesAndErrorsAsync(ChangeAsync(callee, renamed)));
        Assert.Equal((3, 0), await PassesAndErrorsAsync(CloseAsync(callee)));
        Assert.Equal((4, 1), await PassesAndErrorsAsync(OpenAsync(callee, renamed)));

        async Task<(int, int)> PassesAndErrorsAsync(Task action)
        {
            var session = servers.ByPipeline[Pipeline.FileScoped];
            session.Ends.Clear();
            await action;
            await AssertFreshAsync();
            return (session.Ends.Count, session.ListOf(caller).Count);
        }
    }

    /// <summary>Saves and opens every file. Those for which there is no text are empty.</summary>
    private async Task BeginWithAsync(params string[] texts)
    {
        foreach (var (index, name) in ProjectDraft.Names.Index())
        {
            await OpenAsync(name, texts.ElementAtOrDefault(index) ?? "");
            Save(name);
        }

        await AssertFreshAsync();
    }

    private Task OpenAsync(string name, string text)
    {
        open[name] = text;
        return InEveryServerAsync(session => session.OpenAsync(name, text));
    }

    private Task ChangeAsync(string name, string text)
    {
        open[name] = text;
        return InEveryServerAsync(session => session.ChangeAsync(name, text));
    }

    private Task CloseAsync(string name)
    {
        open.Remove(name);
        return InEveryServerAsync(session => session.CloseAsync(name));
    }

    private async Task SaveAndCloseAsync(string name)
    {
        // A server may still be reading the file, after an earlier close.
        await InEveryServerAsync(session => session.SettleAsync());
        Save(name);
        await CloseAsync(name);
    }

    private void Save(string name) => servers.Folder.Write($"app/{name}", saved[name] = open[name]);

    private Task InEveryServerAsync(Func<ProjectSession, Task> act) =>
        Task.WhenAll(servers.ByPipeline.Values.Select(act));

    private async Task AssertFreshAsync()
    {
        await InEveryServerAsync(session => session.SettleAsync());
        var texts = saved.Keys.ToDictionary(name => name, name => open.GetValueOrDefault(name, saved[name]));
        var fresh = Compile(texts);
        var differences =
            from server in servers.ByPipeline
            from name in open.Keys
            let shown = server.Value.ListOf(name)
            where !fresh[name].SequenceEqual(shown)
            select $"{server.Key}, {name}\n  missing: {string.Join("\n    ", fresh[name].Except(shown))}\n"
                + $"  extra: {string.Join("\n    ", shown.Except(fresh[name]))}";
        var told = string.Join('\n', differences);
        Assert.True(told.Length == 0, $"{told}\n{string.Join('\n', texts)}");
    }

    /// <summary>What the whole compiler says of each file, with none of the pipelines' code.</summary>
    private ILookup<string, string> Compile(Dictionary<string, string> texts)
    {
        var parsing = new CSharpParseOptions(LanguageVersion.CSharp14, DocumentationMode.Diagnose);
        var compilation = CSharpCompilation.Create(
            "App",
            texts
                .OrderBy(file => file.Key, StringComparer.OrdinalIgnoreCase)
                .Select(file =>
                    CSharpSyntaxTree.ParseText(file.Value, parsing, servers.Folder.PathOf($"app/{file.Key}"))
                ),
            Net100.References.All,
            new CSharpCompilationOptions(
                OutputKind.DynamicallyLinkedLibrary,
                allowUnsafe: true,
                warningLevel: 10,
                concurrentBuild: false,
                nullableContextOptions: NullableContextOptions.Enable
            )
        );
        return compilation
            .GetDiagnostics()
            .Where(found => found.Location.IsInSource)
            .Select(found =>
                (
                    File: Path.GetFileName(found.Location.SourceTree.FilePath),
                    Line: $"{found.Location.GetLineSpan().Span} {found.Id} {4 - (int)found.Severity} "
                        + found.GetMessage(CultureInfo.InvariantCulture)
                )
            )
            .Distinct()
            .OrderBy(found => found.Line, StringComparer.Ordinal)
            .ToLookup(found => found.File, found => found.Line);
    }

    /// <summary>One server for each pipeline, on one project: loading it takes longer than a test.</summary>
    public sealed class Servers : IAsyncLifetime
    {
        internal ScratchFolder Folder { get; } = new();

        internal Dictionary<string, ProjectSession> ByPipeline { get; } = [];

        public async Task InitializeAsync()
        {
            Environment.SetEnvironmentVariable("FLYDIAG_CACHE", Folder.PathOf("cache"));
            var project = Folder.Write(
                "app/App.csproj",
                """
                <Project Sdk="Microsoft.NET.Sdk">
                  <PropertyGroup>
                    <TargetFramework>net10.0</TargetFramework>
                    <AllowUnsafeBlocks>true</AllowUnsafeBlocks>
                    <Nullable>enable</Nullable>
                    <GenerateDocumentationFile>true</GenerateDocumentationFile>
                  </PropertyGroup>
                  <Target Name="LeaveOutAnalyzers" BeforeTargets="CoreCompile">
                    <ItemGroup><Analyzer Remove="@(Analyzer)" /></ItemGroup>
                  </Target>
                </Project>
                """
            );
            foreach (var name in ProjectDraft.Names)
            {
                Folder.Write($"app/{name}", "");
            }

            await Folder.RunAsync("dotnet", "restore", project, "--disable-build-servers", "-p:NuGetAudit=false");
            foreach (var pipeline in Pipeline.Names)
            {
                ByPipeline[pipeline] = await ProjectSession.StartAsync(pipeline, project);
            }
        }

        public Task DisposeAsync()
        {
            foreach (var session in ByPipeline.Values)
            {
                session.Dispose();
            }

            Folder.Dispose();
            return Task.CompletedTask;
        }
    }
}
