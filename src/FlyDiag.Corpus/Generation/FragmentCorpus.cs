using System.Buffers.Binary;
using System.Security.Cryptography;
using System.Text;
using FlyDiag.Input;

namespace FlyDiag.Corpus.Generation;

/// <summary>A language whose files are put together from the fragments in <c>Languages/ID.fragments</c>.</summary>
internal abstract class FragmentCorpus : ICorpusLanguage
{
    /// <summary>
    /// The seed of the corpus. Together with a file's language, shape and size, it decides every byte of the file.
    /// </summary>
    public const int Seed = 1;

    private const int FewestLines = 100;

    public abstract string Id { get; }

    public abstract string FileName { get; }

    public virtual IReadOnlyList<string> Shapes => CorpusShapes.All;

    public virtual IReadOnlyList<int> Sizes => [100, 1_000, 10_000, 50_000];

    public abstract IReadOnlyDictionary<string, string> ProjectFiles { get; }

    public virtual string TextOnDisk => "";

    public virtual SecondFile? SecondFile => null;

    /// <summary>Whether variables are named in snake_case instead of camelCase.</summary>
    public virtual bool UsesSnakeCase => false;

    /// <summary>The depth to which blocks are nested in a function of the <c>deep</c> shape.</summary>
    public virtual int DeepNesting => 24;

    public ILookup<FragmentKind, Fragment> Fragments => field ??= Fragment.Load($"{Id}.fragments");

    public CorpusFile Generate(string shape, int lines)
    {
        if (!Shapes.Contains(shape) || lines < FewestLines)
        {
            throw new InputException(
                $"no corpus file {Id}/{shape}/{lines}: the shapes are {string.Join(", ", Shapes)}, "
                    + $"from {FewestLines} lines"
            );
        }

        var hash = SHA256.HashData(Encoding.UTF8.GetBytes(FormattableString.Invariant($"{Seed}/{Id}/{shape}/{lines}")));
        return Planting.Generate(this, shape, lines, new SeededRandom(BinaryPrimitives.ReadUInt64LittleEndian(hash)));
    }
}
