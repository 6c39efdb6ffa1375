using BenchmarkDotNet.Attributes;
using FlyDiag.Highlighting;
using FlyDiag.Highlighting.Pipelines;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace FlyDiag.Benchmarks;

/// <summary>One climb from an element to its containing file.</summary>
public class ClimbBenchmarks
{
    private const int ClimbsPerCall = 1000;

    private readonly PassTrace trace = new();
    private SyntaxNodeOrToken element;

    /// <summary>The number of parents above the element.</summary>
    [Params(4, 16, 64, 256)]
    public int Depth { get; set; }

    [GlobalSetup]
    public void FindElement()
    {
        var root = SyntaxFactory.ParseCompilationUnit(
            $"class Nest {{ void Run() {new string('{', Depth)}{new string('}', Depth)} }}"
        );
        element = root.DescendantNodes().First(node => node.Ancestors().Count() == Depth);
    }

    [Benchmark(OperationsPerInvoke = ClimbsPerCall)]
    public SyntaxNode? ContainingFile()
    {
        SyntaxNode? file = null;
        for (var climb = 0; climb < ClimbsPerCall; climb++)
        {
            file = PerElementAnnotator.ContainingFile(element, trace);
        }

        return file;
    }
}
