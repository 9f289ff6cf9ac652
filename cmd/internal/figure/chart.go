package figure

import (
	"image/color"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Chart is values along one scale. Its vertical axis always holds 0.
type Chart struct {
	Heading
	X      Scale
	YLabel string
	// Top is the least height of the vertical axis.
	Top float64
	// Unit, if above 0, is a size of value that must stay visible. Where others
	// dwarf it, the vertical axis turns logarithmic on both sides of 0.
	Unit   float64
	Series []Series
}

// Series is values that mean one thing. A line joins neighbours on the scale.
type Series struct {
	Label  string
	Colour color.Color
	Mark   Mark
	Dash   Dash
	Values []Value
}

// Value is a height at a place on the scale, with an interval if Low < High.
type Value struct {
	X, Ref       int
	Y, Low, High float64
}

func (ch Chart) layout() sheet {
	s := sheet{Heading: ch.Heading, plotHeight: 230}
	var y heights
	s.plot = newPlot(func(c draw.Canvas, at func(x, y float64) vg.Point) {
		for _, tick := range y.ticks {
			colour, height := gridInk, at(0, tick.Value).Y
			if tick.Value == 0 {
				colour = faintInk
			}
			Solid.stroke(c, colour, 0.5, []vg.Point{{X: c.Min.X, Y: height}, {X: c.Max.X, Y: height}})
		}
		radius := min(max(c.Size().X/vg.Length(ch.X.Len())/2.5, 1), 3)
		for _, series := range ch.Series {
			series.paint(c, radius, func(x int, v float64) vg.Point { return at(float64(x), y.place(v)) })
		}
	})
	y = ch.heights()
	ch.X.apply(&s.plot.X, true)
	s.plot.Y.Min, s.plot.Y.Max, s.plot.Y.Tick.Marker, s.plot.Y.Label.Text = y.low, y.high, plot.ConstantTicks(y.ticks), ch.YLabel
	if y.unit > 0 {
		s.plot.Y.Label.Text += " (symmetric log scale)"
	}
	covered := make([]bool, ch.X.Len())
	for _, series := range ch.Series {
		if len(series.Values) > 0 {
			s.legend = append(s.legend, series.entry())
		}
		for _, v := range series.Values {
			if !covered[v.X] {
				covered[v.X], s.areas = true, append(s.areas, area{float64(v.X) - 0.5, y.low, float64(v.X) + 0.5, y.high, v.Ref})
			}
		}
	}
	return s
}

func (s Series) paint(c draw.Canvas, radius vg.Length, at func(x int, v float64) vg.Point) {
	var path []vg.Point
	for i, v := range s.Values {
		path = append(path, at(v.X, v.Y))
		if i+1 < len(s.Values) && s.Values[i+1].X == v.X+1 {
			continue
		}
		if len(path) > 1 {
			s.Dash.stroke(c, s.Colour, 1.1, path)
		} else if s.Mark == NoMark {
			Bar.draw(c, radius, s.Colour, path[0])
		}
		path = nil
	}
	for _, v := range s.Values {
		if v.Low < v.High {
			low, high, side := at(v.X, v.Low), at(v.X, v.High), vg.Point{X: radius * 0.8}
			Solid.stroke(c, s.Colour, min(radius/2, 0.9), []vg.Point{low, high},
				[]vg.Point{low.Sub(side), low.Add(side)}, []vg.Point{high.Sub(side), high.Add(side)})
		}
		s.Mark.draw(c, radius, s.Colour, at(v.X, v.Y))
	}
}

func (s Series) entry() entry {
	return entry{label: s.Label, sample: func(c draw.Canvas, box vg.Rectangle) {
		s.Dash.stroke(c, s.Colour, 1.1, across(box))
		s.Mark.draw(c, 3, s.Colour, centre(box))
	}}
}

// heights is a vertical axis. It is linear if unit is 0.
type heights struct {
	unit      float64
	low, high float64 // as placed
	ticks     []plot.Tick
}

func (h heights) place(v float64) float64 {
	if h.unit == 0 {
		return v
	}
	return math.Asinh(2 * v / h.unit)
}

func (ch Chart) heights() (h heights) {
	low, high := 0.0, ch.Top
	for _, series := range ch.Series {
		for _, v := range series.Values {
			low, high = min(low, v.Y, v.Low), max(high, v.Y, v.High)
		}
	}
	if low == high {
		high = 1
	}
	const dwarfs = 30
	if h.ticks = linearTicks(low, high); ch.Unit > 0 && high-low > dwarfs*ch.Unit {
		h.unit = math.Pow(10, math.Floor(math.Log10(ch.Unit)))
		low, high = -roundOut(max(-low, h.unit)), roundOut(max(high, h.unit))
		h.ticks = h.symmetricTicks(low, high)
	}
	pad := (h.place(high) - h.place(low)) / 20
	h.low, h.high = h.place(low)-pad, h.place(high)+pad
	return h
}

// roundOut goes on to the next power of ten if that is near, so that a tick lies near every value.
func roundOut(v float64) float64 {
	if next := math.Pow(10, math.Ceil(math.Log10(v))); next < 4*v {
		return next
	}
	return v
}

func (h heights) symmetricTicks(low, high float64) []plot.Tick {
	ticks := []plot.Tick{{Label: "0"}}
	size := max(-low, high)
	factor := math.Pow(10, math.Floor((math.Log10(size)-math.Log10(h.unit))/7)+1)
	for v := h.unit; v <= size*(1+1e-9); v *= factor {
		for _, signed := range []float64{-v, v} {
			if signed >= low*(1+1e-9) && signed <= high*(1+1e-9) {
				ticks = append(ticks, plot.Tick{Value: h.place(signed), Label: number(signed)})
			}
		}
	}
	return ticks
}
