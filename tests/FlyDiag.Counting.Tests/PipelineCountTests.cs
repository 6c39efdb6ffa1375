using FlyDiag.Corpus;
using FlyDiag.Measuring;
using FlyDiag.Results.Causes;
using FlyDiag.Results.Model;
using Mono.Cecil;
using Mono.Cecil.Cil;
using Document = FlyDiag.Measuring.Document;

namespace FlyDiag.Counting.Tests;

/// <summary>Work that is planted in the real pipelines, and real .NET servers.</summary>
[Trait("Category", "Slow")]
public sealed class PipelineCountTests : IDisposable
{
    private const string Visitor = "FlyDiag.Highlighting.Pipelines.FileScopedVisitor";

    private static readonly ICorpusLanguage Corpus = CorpusLanguages.Find("csharp");
    private static readonly Case Edit = CaseOf(1000, Scenario.Edit);

    private readonly ScratchFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task Two_percent_in_a_pipeline_is_seen_and_earlier_cases_hardly_move_a_count()
    {
        var amongOthers = DotNetLaunch.CountAsync(
            Pipeline(ScratchFolder.FlydiagAssembly),
            [CaseOf(100, Scenario.Open), CaseOf(1000, Scenario.Open), Edit]
        );
        var before = await CountAsync(Pipeline(ScratchFolder.FlydiagAssembly));
        var tool = DotNetLaunch.CopyProgram(ScratchFolder.FlydiagAssembly, folder.PathOf("planted"));
        PlantLoop(folder.PathOf("planted/FlyDiag.Highlighting.dll"), (int)(before.Work() * 0.02));

        var after = await CountAsync(Pipeline(tool));

        // Earlier cases leave Roslyn's caches in another state, which must stay below the threshold of a count.
        Assert.InRange((await amongOthers)[Edit.Name].Work() / before.Work(), 0.997, 1.003);
        Assert.InRange(after.Work() / before.Work(), 1.012, 1.028);
        Assert.Equal($"{Visitor}.Visit", after.GrewMostSince(before).Name);
        Assert.InRange(before.Mean(sample => sample.FirstWork) / before.Work(), 0.001, 0.5);
    }

    [Theory]
    [InlineData("--analyzer", "rules/bin/Release/net10.0/rules.dll")]
    [InlineData("--project", "app/app.csproj")]
    public async Task Two_percent_in_an_analyzer_is_seen(string option, string path)
    {
        // It loops once in a pass, in the one method of this name, with 7 instructions a step. Its collections and its
        // calls of Roslyn are the same on both sides.
        const string loop = """
            var steps = context.Symbol.Name == "Planted" ? int.Parse(System.Environment.GetEnvironmentVariable("STEPS")) : 0;
            for (var step = 0; step < steps; step++) { }
            if (context.Symbol.Name == "Planted") System.GC.Collect();
            context.Symbol.ToDisplayString();
            """;
        folder.Write("rules/rules.csproj", SampleAnalyzer.Project.Replace(AppContext.BaseDirectory, ToolFolder));
        folder.Write("rules/Rules.cs", SampleAnalyzer.Source(loop));
        var build = await folder.RunAsync("dotnet", "build", "rules", "-c", "Release", "--disable-build-servers");
        Assert.True(build.IsSuccess, build.StandardOutput);
        var text = Edit.Document.Text + "\nclass Last { void Planted() { } }\n";
        var measured = Edit with
        {
            Document = Edit.Document with { Text = text, Path = folder.Write("app/A.cs", text) },
        };
        folder.Write(
            "app/app.csproj",
            """
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup>
                <TargetFramework>net10.0</TargetFramework>
                <EnableNETAnalyzers>false</EnableNETAnalyzers>
              </PropertyGroup>
              <ItemGroup><Analyzer Include="../rules/bin/Release/net10.0/rules.dll" /></ItemGroup>
            </Project>
            """
        );

        var restore = await folder.RunAsync("dotnet", "restore", "app", "--disable-build-servers");
        Assert.True(restore.IsSuccess, restore.StandardOutput);

        var before = await WithStepsAsync(0);
        var after = await WithStepsAsync((int)(before.Work() * 0.02 / 7));

        Assert.InRange(after.Work() / before.Work(), 1.012, 1.028);
        var grown = after.GrewMostSince(before);
        Assert.Equal(($"{SampleAnalyzer.TypeName}.Check", "rules/Rules.cs"), (grown.Name, grown.File));
        Assert.Equal(grown.Name, after.CauseSince(before).Function);
        var stacks = WorkProfile
            .Of(before)
            .Stacks.Select(stack => string.Join(' ', stack.Frames.Select(frame => frame.Name)));
        Assert.Contains(stacks, stack =>
            stack.EndsWith(
                ".Check Microsoft.CodeAnalysis.CSharp.Symbols.PublicModel.Symbol.Microsoft.CodeAnalysis.ISymbol.ToDisplayString",
                StringComparison.Ordinal
            )
        );
        var ofAnalyzer =
            WorkProfile.Of(after).ByAnalyzer()[SampleAnalyzer.TypeName]
            - WorkProfile.Of(before).ByAnalyzer()[SampleAnalyzer.TypeName];
        Assert.InRange(ofAnalyzer / before.Work(), 0.019, 0.021);

        Task<CountedCase> WithStepsAsync(int steps) =>
            CountAsync(
                Pipeline(ScratchFolder.FlydiagAssembly, option, folder.PathOf(path)) with
                {
                    Environment = new Dictionary<string, string> { ["STEPS"] = $"{steps}" },
                },
                measured
            );
    }

    private static string ToolFolder => Path.GetDirectoryName(ScratchFolder.FlydiagAssembly) + "/";

    private static Case CaseOf(int lines, Scenario scenario)
    {
        var file = Corpus.Generate("plain", lines);
        var document = new Document(Corpus.Id, Corpus.FileName, file.Text, file.Edit.Line, file.Edit.Insert);
        return new Case($"{lines}/{scenario}", scenario, document);
    }

    private static async Task<CountedCase> CountAsync(Subject subject, Case measured = null) =>
        (await DotNetLaunch.CountAsync(subject, measured ?? Edit)).Values.Single();

    /// <summary>Puts a loop of four instructions a step at the start of the pipeline.</summary>
    private static void PlantLoop(string assembly, int instructions)
    {
        using var resolver = new DefaultAssemblyResolver();
        resolver.AddSearchDirectory(ToolFolder);
        using var module = ModuleDefinition.ReadModule(
            assembly,
            new() { ReadWrite = true, AssemblyResolver = resolver }
        );
        var code = module.GetType(Visitor).Methods.Single(method => method.Name == "Visit").Body.Instructions;
        var step = Instruction.Create(OpCodes.Ldc_I4_1);
        Instruction[] loop =
        [
            Instruction.Create(OpCodes.Ldc_I4, instructions / 4),
            step,
            Instruction.Create(OpCodes.Sub),
            Instruction.Create(OpCodes.Dup),
            Instruction.Create(OpCodes.Brtrue, step),
            Instruction.Create(OpCodes.Pop),
        ];
        foreach (var (index, instruction) in loop.Index())
        {
            code.Insert(index, instruction);
        }

        module.Write();
    }

    private Subject Pipeline(string tool, params string[] options) =>
        CountedProgram.SubjectOf(folder, ["dotnet", tool, "serve", "--pipeline", "file-scoped", .. options]) with
        {
            Language = Corpus.Id,
            OwnFolders = options.Length == 0 ? [Path.GetDirectoryName(tool)] : [folder.PathOf("rules")],
            IsReferenceCompiler = true,
        };
}
