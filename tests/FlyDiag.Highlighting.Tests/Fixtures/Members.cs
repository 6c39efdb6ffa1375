class Shape(int sides, int unread) // CS9113
{
    public int Sides => sides;

    public int Area
    {
        get { } // CS0161
        set { missingArea = value; } // CS0103
    }

    public int this[int index] => "corner"; // CS0029

    public event System.Action Moved
    {
        add { missingAdd(); } // CS0103
        remove { }
    }

    public static Shape operator +(Shape left, Shape right) => 1; // CS0029

    ~Shape() { missingFinal(); } // CS0103
}

class Square : Shape
{
    public Square() : base(missingSides, 0) { } // CS0103

    public Square(int side) { } // CS7036

    public MissingType Make(int size = missingDefault) => null; // CS0103 CS0246
}

class Triangle : Shape { } // CS7036

record Corner(int Angle) : Edge(missingLength); // CS0103

record Edge(int Length);

class Loop
{
    Loop(int a) : this("a") { }

    void Between() { }

    Loop(string b) : this(1) { } // CS0768
}
