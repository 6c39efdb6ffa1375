using FlyDiag.Corpus.Generation;

namespace FlyDiag.Corpus.Languages;

internal sealed class RustCorpus : FragmentCorpus
{
    public override string Id => "rust";

    public override string FileName => "src/corpus.rs";

    public override IReadOnlyList<string> Shapes => [CorpusShapes.Plain, CorpusShapes.LateError, CorpusShapes.Deep];

    public override IReadOnlyList<int> Sizes => [100, 1_000, 10_000];

    public override bool UsesSnakeCase => true;

    public override IReadOnlyDictionary<string, string> ProjectFiles { get; } =
        new Dictionary<string, string>
        {
            // The empty [workspace] table keeps cargo from looking for a workspace in the parent folders.
            ["Cargo.toml"] = "[package]\nname = \"corpus\"\nversion = \"0.1.0\"\nedition = \"2021\"\n\n[workspace]\n",
            ["src/lib.rs"] = "pub mod corpus;\n",
        };

    public override SecondFile SecondFile =>
        new(
            "src/shared.rs",
            "pub const LIMIT: i64 = 10;\n",
            Line: 2,
            "pub fn {marker}() {}",
            "use crate::shared::{marker};"
        )
        {
            ProjectFiles = new Dictionary<string, string> { ["src/lib.rs"] = "pub mod corpus;\npub mod shared;\n" },
        };
}
