using System;
using System.Collections.Generic;
using System.Text; // CS8019
using Clock = System.Diagnostics.Stopwatch; // CS8019
using System.Threading.Tasks;

class Ledger
{
    private int neverUsed; // CS0169
    private int neverRead = 1; // CS0414
    private int neverAssigned; // CS0649
    private int usedFarBelow;
    public event Action Changed; // CS0067

    public Task OnlyInASignature() => null;

    public int Balance() => neverAssigned;

    public void Post()
    {
        int spare; // CS0168
        void Helper() { } // CS8321
    }

    public int Count() => new List<int> { usedFarBelow++ }.Count;
}
