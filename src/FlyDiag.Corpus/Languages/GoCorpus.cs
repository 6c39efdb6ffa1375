using FlyDiag.Corpus.Generation;

namespace FlyDiag.Corpus.Languages;

internal sealed class GoCorpus : FragmentCorpus
{
    public override string Id => "go";

    public override string FileName => "corpus.go";

    public override IReadOnlyList<string> Shapes => [CorpusShapes.Plain, CorpusShapes.LateError, CorpusShapes.Deep];

    public override IReadOnlyList<int> Sizes => [100, 1_000, 10_000];

    public override IReadOnlyDictionary<string, string> ProjectFiles { get; } =
        new Dictionary<string, string> { ["go.mod"] = "module example.invalid/warehouse\n\ngo 1.16\n" };

    public override string TextOnDisk => "package warehouse\n";

    public override SecondFile SecondFile =>
        new("shared.go", "package warehouse\n\n", Line: 3, "var {marker} = 1", "_ = {marker}");
}
