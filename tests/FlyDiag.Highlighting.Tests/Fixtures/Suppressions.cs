using System.Diagnostics.CodeAnalysis;

class Quiet
{
    [SuppressMessage("Compiler", "CS0168")]
    void AttributesDoNotSilenceTheCompiler()
    {
        int spare; // CS0168
    }

#pragma warning disable CS0168, CS0169
    private int silenced;

    void PragmasDo()
    {
        int spare;
    }
#pragma warning restore CS0168, CS0169

#line 900 "Elsewhere.cs"
    void Remapped() => missingName(); // CS0103
}
