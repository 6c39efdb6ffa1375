class Broken
{
    void Semicolon()
    {
        System.Console.WriteLine(missingName) // CS0103 CS1002
    }

    int Operand() => 1 + ; // CS1525

#warning unfinished // CS1030
#if NEVER
    void Inactive() => missingButInactive();
#endif

    void Open()
    {
    } // CS1513
