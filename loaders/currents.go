package loaders

// addCurrents reads the second file.
func (r *reader) addCurrents(s *signals) error {
	if s.HasCurrents() && r.excitationFile() != r.path {
		r.notes.Add("the file's own currents are replaced")
	}
	if _, err := r.sourceRow(s); err != nil {
		return err
	}
	path, what := r.excitationFile(), "currents"
	if r.Power != "" {
		what = "power"
	}
	err := r.takeCurrents(s, what, func(second *reader) (content, error) {
		second.path = path
		return second.open()
	})
	if err != nil {
		return fileError{path, err}
	}
	r.files = append(r.files, path)
	return nil
}

// takeCurrents has a second reader read currents, and aligns them with s.
func (r *reader) takeCurrents(s *signals, where string, read func(*reader) (content, error)) error {
	second := &reader{Options: r.Options, ctx: r.ctx, rules: r.rules, voltages: s}
	second.As, second.Labels = AsMeasurements, ""
	c, err := read(second)
	if err != nil {
		return err
	}
	y := c.signals
	if y.HasCurrents() {
		y.X = y.Y
	}
	if err := second.alignNodes(y, s); err != nil {
		return err
	}
	if err := second.alignMeasurements(y, s); err != nil {
		return err
	}
	r.notes.Include(where, second.notes)
	s.Y, s.power = y.X, y.power || r.Power != "" && second.preview == nil
	return s.Validate()
}
