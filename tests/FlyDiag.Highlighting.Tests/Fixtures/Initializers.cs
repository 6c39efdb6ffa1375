#nullable enable
using System;

class Account
{
    public int Limit = "ten"; // CS0029
    public static int Shared = missingShared; // CS0103
    public const int Cycle = Cycle; // CS0110
    public int Rate { get; } = missingRate; // CS0103

    public void Between() { }
}

class Flow
{
    public Func<int> Later = () => { int unset; return unset; }; // CS0165
    public string Name = null; // CS8625
    public string Owner; // CS0649

    public void Between() { }

    public Flow() { } // CS8618
}

class NoConstructor
{
    public string Title; // CS0649 CS8618

    public void After() { }
}

enum Level
{
    Low = missingLow, // CS0103
}
