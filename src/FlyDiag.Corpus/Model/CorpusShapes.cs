namespace FlyDiag.Corpus;

/// <summary>The names of the kinds of corpus file. <c>docs/corpus.md</c> describes each of them.</summary>
public static class CorpusShapes
{
    public const string Plain = "plain";
    public const string LateError = "late-error";
    public const string Deep = "deep";
    public const string OneClass = "one-class";
    public const string ManyWarnings = "many-warnings";
    public const string Suppressed = "suppressed";
    public const string FileSuppressed = "file-suppressed";

    public static IReadOnlyList<string> All { get; } =
    [Plain, LateError, Deep, OneClass, ManyWarnings, Suppressed, FileSuppressed];
}
