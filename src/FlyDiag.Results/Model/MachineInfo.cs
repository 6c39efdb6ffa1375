namespace FlyDiag.Results.Model;

/// <summary>Describes the machine on which something was measured.</summary>
/// <param name="Fingerprint">A hash that is equal for machines whose times may share a series.</param>
/// <param name="Name">A label that the user gave the machine. It is part of the fingerprint.</param>
public sealed record MachineInfo(
    string Fingerprint,
    string Cpu,
    int Cores,
    string Os,
    string Runtime,
    string? Name = null
);
