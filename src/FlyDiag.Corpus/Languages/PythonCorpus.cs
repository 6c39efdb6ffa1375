using FlyDiag.Corpus.Generation;

namespace FlyDiag.Corpus.Languages;

internal sealed class PythonCorpus : FragmentCorpus
{
    public override string Id => "python";

    public override string FileName => "corpus.py";

    public override IReadOnlyList<string> Shapes =>
        [CorpusShapes.Plain, CorpusShapes.LateError, CorpusShapes.Deep, CorpusShapes.OneClass];

    public override bool UsesSnakeCase => true;

    /// <summary>
    /// Python nests less deeply, because CPython refuses more than 20 nested loops and <c>try</c> blocks.
    /// </summary>
    public override int DeepNesting => 16;

    public override IReadOnlyDictionary<string, string> ProjectFiles { get; } =
        new Dictionary<string, string>
        {
            ["pyrightconfig.json"] = """
                { "include": ["corpus.py"], "pythonVersion": "3.11", "typeCheckingMode": "standard" }

                """,
        };

    public override SecondFile SecondFile =>
        new("shared.py", "LIMIT = 10\n", Line: 2, "{marker} = 1", "import shared; print(shared.{marker})");
}
