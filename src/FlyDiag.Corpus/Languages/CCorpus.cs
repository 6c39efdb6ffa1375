using FlyDiag.Corpus.Generation;

namespace FlyDiag.Corpus.Languages;

internal sealed class CCorpus : FragmentCorpus
{
    public override string Id => "c";

    public override string FileName => "corpus.c";

    public override IReadOnlyList<string> Shapes => [CorpusShapes.Plain, CorpusShapes.LateError, CorpusShapes.Deep];

    public override bool UsesSnakeCase => true;

    public override IReadOnlyDictionary<string, string> ProjectFiles { get; } =
        new Dictionary<string, string>
        {
            // By default clang stops after 20 errors, and the larger files have more.
            ["compile_flags.txt"] = "-xc\n-std=c17\n-Wall\n-ferror-limit=0\n",
        };
}
