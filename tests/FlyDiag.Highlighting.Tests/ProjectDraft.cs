using CsCheck;

namespace FlyDiag.Highlighting.Tests;

/// <summary>
/// The seeded texts of a project's files. Each is a frame whose gaps are filled with code that bears on other files.
/// </summary>
internal sealed class ProjectDraft
{
    /// <summary>A gap is «kind», or «a|choice|of|its own».</summary>
    private static readonly Dictionary<string, string> Frames = new()
    {
        ["Order.cs"] = """
            «using»
            «doc»
            public partial class Order
            {
                «int count;|int count = 1;|internal int count;|»
                «event System.Action? Changed;|internal event System.Action? Changed;|»
                «doc»
                public partial «int|int|long» Size { get; set; }
                «public partial int this[int index] { get; }|public partial int this[int index] { get; }|»
                «doc»
                public partial event System.Action Sent;
                «public partial Order(int size);|public partial Order(int size);|»
                partial void Log(int level);
                «member»
                void Ship(Stock stock)
                {
                    «statement»
                    «statement»
                }
                public partial int Weight { get; }
                public partial int Weight { get { «statement» return «value»; } }
            }
            """,
        ["Order.Parts.cs"] = """
            «using»
            public partial class Order
            {
                «doc»
                public partial int Size { get => «value»; set { «statement» } }
                public partial int this[int index] => «value»;
                public partial event System.Action Sent { add { «statement» } remove { } }
                public partial Order(int size) «|: this()» { «statement» }
                partial void Log(int level) { «statement» }
                «member»
            }
            """,
        ["Stock.cs"] = """
            «using»
            «class|class|public class|struct» Stock
            {
                «internal|public|private» int Level;
                «internal static int Shared;|internal static int Shared = 1;|internal const int Shared = 1;»
                «internal|private» event System.Action? Emptied;
                «doc»
                internal «int|long» «Take|Take|Remove»() { «statement» return «value»; }
                int count;
                [System.Runtime.InteropServices.DllImport("stock")] internal static extern void Fill(out Stock stock);
                «member»
            }
            """,
        ["Till.cs"] = """
            «using»
            «class Till|class Till(int count)|class Till : Stock|record Till»
            {
                «member»
                «member»
                «doc»
                int Sum(Stock stock) => «value»;
                void Ring(Stock stock)
                {
                    «statement»
                }
            }
            """,
    };

    private static readonly Dictionary<string, string[]> Kinds = new()
    {
        ["using"] =
        [
            "",
            "",
            "using System.Text;",
            "using System.Linq;",
            "using static Stock;",
            "global using System.Text;",
            "global using static Stock;",
            "[assembly: System.Runtime.CompilerServices.InternalsVisibleTo(\"Tests\")]",
        ],
        ["doc"] =
        [
            "",
            "/// <summary>Plain.</summary>",
            "/// <summary>Left open.",
            "/// <see cref=\"Stock.Take\"/>",
            "/// <see cref=\"StringBuilder\"/>",
            "/// <param name=\"stock\">The stock.</param>",
            "[System.Obsolete]",
        ],
        ["value"] =
        [
            "1",
            "nope",
            "count",
            "field",
            "Shared",
            "Stock.Shared",
            "new Stock().Level",
            "new Stock().Take()",
            "new Order(1).Size",
            "new StringBuilder().Length",
            "new[] { 1 }.Count()",
            "\n/// <b>A note.</b>\n1",
            "1\n/** A note. */",
        ],
        ["statement"] =
        [
            "",
            "nope();",
            "int spare;",
            "count = 2;",
            "_ = count;",
            "count++;",
            "Changed?.Invoke();",
            "Changed += () => { };",
            "new Stock().Emptied += () => { };",
            "Emptied?.Invoke();",
            "_ = new Stock { Level = 1 };",
            "_ = new Stock().Level;",
            "Stock.Shared = 1;",
            "name = \"\";",
            "_ = name.Length;",
            "_ = new Stock().Take();",
            "_ = new StringBuilder();",
            "Stock.Fill(out var filled);",
            "unsafe { Stock local; _ = &local; }",
            "_ = new Order(1).count;",
            "new Order(1).Changed += () => { };",
            "\n/// A note.\n",
            "\n/// <see cref=\"StringBuilder\"/>\nvoid Local() { }",
            "\n#pragma warning disable CS0168, CS0169\n",
        ],
        ["member"] =
        [
            "",
            "string name;",
            "static string name;",
            "string name = null;",
            "string Title { get; set; }",
            "StringBuilder? text;",
            "int first = Stock.Shared;",
            "int Last { get; } = Stock.Shared = 2;",
            "System.Func<int> later = () => { int unset; return unset; };",
            "static System.Action early = () => { Stock.Shared++; };",
            "event System.Action Changed;",
            "event System.Action? Filled = () => Stock.Shared++;",
            "public Order() { }",
            "public Order() : this(1) { }",
            "static Order() { }",
            "class Inner(int level = Stock.Shared) { internal int Depth; }",
            "class Derived() : System.Exception($\"{Stock.Shared = 3}\");",
            "void Ship(Stock stock) { }",
            "static void Main() { }",
        ],
    };

    private readonly PCG random;
    private readonly Dictionary<string, string[]> pieces = [];

    public ProjectDraft(PCG random)
    {
        this.random = random;
        foreach (var (name, frame) in Frames)
        {
            pieces[name] = [.. Split(frame).Select((piece, index) => index % 2 == 0 ? piece : Fill(piece))];
        }
    }

    public static IReadOnlyList<string> Names { get; } = [.. Frames.Keys];

    public string TextOf(string name) => string.Concat(pieces[name]);

    /// <summary>Fills one gap anew.</summary>
    public void Edit(string name)
    {
        var frame = Split(Frames[name]);
        var gap = (2 * (int)random.Next((uint)frame.Length / 2)) + 1;
        pieces[name][gap] = Fill(frame[gap]);
    }

    private static string[] Split(string frame) => frame.Split('«', '»');

    private string Fill(string gap)
    {
        var choices = Kinds.GetValueOrDefault(gap) ?? gap.Split('|');
        return choices[random.Next((uint)choices.Length)];
    }
}
