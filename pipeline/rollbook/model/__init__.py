"""What flows between the steps, the table declarations, and the physics. Imports no other package of ours."""
