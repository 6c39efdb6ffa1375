using CsCheck;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace FlyDiag.Highlighting.Tests;

/// <summary>Seeded edits of every kind that <c>incremental</c> must tell apart.</summary>
internal sealed class EditSequence(SourceText original, ulong seed)
{
    private static readonly string[] Statements =
    [
        "missing();",
        "int spare;",
        "var n = 1;",
        "return;",
        "throw null;",
        "yield break;",
        "_ = new StringBuilder();",
        "// a note\n",
        "/* a note */",
        "/// <b>a note</b>\n",
        "int Local() => 1;",
        "_ = nameof(System);",
        "x = ",
    ];

    private static readonly string[] Breakers =
    [
        "{",
        "}",
        "/*",
        "\"",
        "(",
        "\n#pragma warning disable\n",
        "\n#if NEVER\n",
    ];
    private static readonly string[] Members =
    [
        "private int lonely;",
        "private int Other() => lonely;",
        "class Inner { }",
    ];

    private readonly PCG random = new(15, seed);
    private readonly Stack<TextChange> undo = [];
    private bool isBroken;

    public SourceText Text { get; private set; } = original;

    public int Caret { get; private set; }

    /// <summary>Makes one edit, and says which.</summary>
    public string Next()
    {
        // Broken code is mended soon, or little else would be tried.
        if (undo.Count > 0 && random.Next(isBroken ? 2u : 6u) == 0)
        {
            var change = undo.Pop();
            (Text, Caret, isBroken) = (Text.WithChanges(change), change.Span.Start, false);
            return $"undo {change}";
        }

        var root = CSharpSyntaxTree.ParseText(Text).GetRoot();
        var statements = root.DescendantNodes()
            .OfType<StatementSyntax>()
            .Where(one => one.Parent is BlockSyntax)
            .ToList();
        var statement = statements.Count > 0 ? Any(statements) : root;
        var member = (SyntaxNode)statement.FirstAncestorOrSelf<MemberDeclarationSyntax>() ?? root;
        var fields = root.DescendantNodes()
            .OfType<FieldDeclarationSyntax>()
            .Select(field => field.Declaration.Variables[0].Identifier.Text)
            .Append("lonely")
            .ToList();
        var before = new TextSpan(statement.SpanStart, 0);
        var kind = random.Next(14);
        isBroken |= kind == 0;
        return Apply(
            kind switch
            {
                0 => new TextChange(before, Any(Breakers)),
                1 => new TextChange(
                    new TextSpan(member.SpanStart, 0),
                    Any<string>(["static ", "async ", "[System.Obsolete] "])
                ),
                2 => new TextChange(new TextSpan(member.SpanStart, 0), Any(Members)),
                3 => new TextChange(
                    before,
                    string.Format(null, Any<string>(["_ = {0};", "{0} = default;"]), Any(fields))
                ),
                4 => new TextChange(default, "using System.Text;\n"),
                5 or 6 => new TextChange(statement.Span, ""),
                7 => new TextChange(
                    new TextSpan(statement.SpanStart + (int)random.Next((uint)Math.Max(1, statement.Span.Length)), 0),
                    "x"
                ),
                _ => new TextChange(before, Any(Statements)),
            }
        );
    }

    private string Apply(TextChange change)
    {
        undo.Push(new TextChange(new TextSpan(change.Span.Start, change.NewText.Length), Text.ToString(change.Span)));
        (Text, Caret) = (Text.WithChanges(change), Edits.CaretAfter(change));
        return $"{change}";
    }

    private T Any<T>(IReadOnlyList<T> choices) => choices[(int)random.Next((uint)choices.Count)];
}
